// Turns picked, dropped and pasted files into a list of files with their paths.
import type { NamedBlob } from '../../worker/api.ts';
import { inShortTasks } from './short-tasks.ts';

export function fromFiles(files: readonly File[]): NamedBlob[] {
  return files.map(named);
}

/** Takes what was picked, and empties the input, so that picking the same file again counts as a change. */
export async function fromInput(input: HTMLInputElement): Promise<NamedBlob[]> {
  const picked = input.files ?? [];
  const files: NamedBlob[] = [];
  await inShortTasks(picked, (file) => files.push(named(file)));
  if (input.files === picked) input.value = '';
  return files;
}

function named(file: File): NamedBlob {
  return { path: file.webkitRelativePath || file.name, data: file };
}

/** Call it within the drop or paste event: afterwards the browser empties the transfer. */
export async function fromTransfer(transfer: DataTransfer): Promise<NamedBlob[]> {
  const items = [...transfer.items].filter(({ kind }) => kind === 'file');
  if (items.length === 0) {
    const text = transfer.getData('text/plain');
    return text.trim() ? [{ path: 'Pasted text', data: new Blob([text]) }] : [];
  }
  const parts = items.map(async (item) => {
    const entry = item.webkitGetAsEntry();
    const file = item.getAsFile();
    return entry?.isDirectory ? walk(entry) : fromFiles(file ? [file] : []);
  });
  // Two folders of one name must not be mixed into one.
  const copies = new Map<string | undefined, number>();
  return (await Promise.all(parts)).flatMap((files) => {
    const name = files[0]?.path.split('/', 1)[0];
    const copy = (copies.get(name) ?? 0) + 1;
    copies.set(name, copy);
    return copy === 1 ? files : files.map(({ path, data }) => ({ path: `(${copy})/${path}`, data }));
  });
}

async function walk(entry: FileSystemEntry): Promise<NamedBlob[]> {
  const path = entry.fullPath.slice(1);
  const unreadable = (reject: (error: Error) => void) => (): void => reject(new Error(`${path} cannot be read.`));
  if (entry.isFile) {
    const data = await new Promise<File>((resolve, reject) =>
      (entry as FileSystemFileEntry).file(resolve, unreadable(reject)),
    );
    return [{ path, data }];
  }
  // A folder is listed a batch at a time, until an empty one.
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const found: NamedBlob[][] = [];
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, unreadable(reject)),
    );
    if (batch.length === 0) return found.flat();
    found.push(...(await Promise.all(batch.map(walk))));
  }
}
