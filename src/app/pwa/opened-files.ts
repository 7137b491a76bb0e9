// Files that the operating system hands to the installed app.
import { takeShared } from '../browser/share-inbox.ts';

declare global {
  interface Window {
    launchQueue?: { setConsumer(consumer: (launch: { files: readonly FileSystemFileHandle[] }) => void): void };
  }
}

export function receiveOpenedFiles(receive: (files: Promise<File[]>) => void): void {
  window.launchQueue?.setConsumer(({ files }) => {
    if (files.length > 0) receive(Promise.all(files.map((handle) => handle.getFile())));
  });

  const ticket = new URLSearchParams(location.search).get('shared');
  if (ticket === null) return;
  history.replaceState(null, '', location.pathname);
  receive(
    takeShared(ticket).then((files) => {
      if (files.length === 0)
        throw new Error('What you shared did not arrive. Save it on this device, and choose it here.');
      return files;
    }),
  );
}
