import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { sealTrailer } from '../support/receiz-carriers.ts';
import { newRoot } from '../support/receiz.ts';
import { inApp, inBareWorker } from './browser.ts';
import { byLibrary } from './formats.ts';
import { print, race, timed, writeFiles } from './measure.ts';
import { PEERS } from './peers.ts';

export async function receiz(folder: string) {
  const root = newRoot();
  const [path, trust] = writeFiles(folder, {
    sealed: sealTrailer(root, randomBytes(50 * 1024 * 1024)),
    roots: root.trust[0].data,
  });
  const bareWork = async () => {
    const bytes = await readFile(path);
    await PEERS.digestAndPairing([{ arrayBuffer: async () => bytes } as unknown as Blob]);
  };
  const [library, peer] = await race(
    5,
    () => byLibrary(path, trust),
    () => timed(bareWork),
  );
  print('A 50 MiB Receiz file, by library', library, 'a digest and a pairing check', peer);
  const [app, bare] = await race(
    3,
    () => inApp(path, trust),
    () => inBareWorker('digestAndPairing', [path]),
  );
  print('The same in the app', app, 'a digest and a pairing check', bare);
}
