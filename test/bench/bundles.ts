import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { generateKeyFiles, sealRun as sealFolder } from '../../dist/lib/node/index.js';
import { newKey, sealRun, under } from '../support/seals.ts';
import { writeFiles } from '../support/write-files.ts';
import { inApp, inBareWorker } from './browser.ts';
import { byCommand, print, race, timed } from './measure.ts';

const MIB = 1024 * 1024;

const openssl = (paths: string[]) => execFileSync('openssl', ['dgst', '-sha256', '-r', ...paths], { encoding: 'utf8' });

/** A run of outputs too large to hold in memory, sealed as the command does it. */
async function largeRun(folder: string, count: number, mebibytes: number, nextPiece = () => randomBytes(64 * MIB)) {
  const run = join(folder, 'run');
  const names = Array.from({ length: count }, (_, index) => `part-${index}.bin`);
  const paths = writeFiles(join(run, 'results'), Object.fromEntries(names.map((name) => [name, ''])));
  for (const path of paths) for (let done = 0; done < mebibytes; done += 64) appendFileSync(path, nextPiece());
  const { privateKeyPath, publicKeyPath: trust } = await generateKeyFiles(join(folder, 'lab'));
  await sealFolder(run, { key: privateKeyPath });
  return { run, paths, trust };
}

export async function bundle(folder: string) {
  const { run, paths, trust } = await largeRun(folder, 16, 64);
  const [command, bare] = await race(
    5,
    () => byCommand(run, trust),
    () => timed(() => openssl(paths)),
  );
  print('1 GiB in 16 files, by command', command, 'openssl dgst', bare);
  const [app, webCrypto] = await race(
    3,
    () => inApp(run, trust),
    () => inBareWorker('digest', paths),
  );
  print('The same in the app', app, 'crypto.subtle.digest', webCrypto);
}

export async function hugeFile(folder: string) {
  const { run, paths, trust } = await largeRun(folder, 1, 5 * 1024);
  execFileSync('zip', ['-q0r', 'run.zip', 'run'], { cwd: folder });
  const [loose, zipped, bare] = await race(
    3,
    () => inApp(run, trust),
    () => inApp(`${run}.zip`, trust),
    () => inBareWorker('hashWasm', paths),
  );
  print('One 5 GiB file in the app', loose, 'hash-wasm', bare);
  print('The same stored in a ZIP64', zipped, 'hash-wasm', bare);
}

export async function deflated(folder: string) {
  const text = Buffer.alloc(64 * MIB, 'sample,condition,value\nA1,control,0.25\n');
  const { run, paths, trust } = await largeRun(folder, 1, 5 * 1024, () => text);
  execFileSync('zip', ['-qr', 'run.zip', 'run'], { cwd: folder });
  const [zipped, bare] = await race(
    3,
    () => inApp(`${run}.zip`, trust),
    () => inBareWorker('hashWasm', paths),
  );
  print('5 GiB of text, deflated in a ZIP64, in the app', zipped, 'hash-wasm on the unpacked file', bare);
}

export async function manyFiles(folder: string) {
  const key = newKey();
  const [trust] = writeFiles(folder, { 'lab.pem': key.pem });
  for (const count of [5000, 50_000]) {
    const outputs = Object.fromEntries(
      Array.from({ length: count }, (_, index) => [`${index % 100}/${index}.csv`, `value\n${index}\n`.repeat(20)]),
    );
    writeFiles(folder, under(`${count}/`, (await sealRun(key, { outputs })).files));
    execFileSync('zip', ['-qr', `${count}.zip`, String(count)], { cwd: folder });
  }
  for (const [where, measure] of Object.entries({ 'by command': byCommand, 'in the app': inApp })) {
    for (const [form, ending] of Object.entries({ folder: '', ZIP: '.zip' })) {
      const [many, few] = await race(
        1,
        ...[50_000, 5000].map((count) => () => measure(join(folder, count + ending), trust)),
      );
      print(
        `50,000 files as a ${form}, ${where}`,
        many,
        `5,000, and ${(many.megabytes! / few.megabytes!).toFixed(1)} × the memory`,
        few,
      );
    }
  }
}
