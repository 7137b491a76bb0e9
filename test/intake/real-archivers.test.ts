// A sealed run, as real archivers pack it.
import { execSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { closeSync, ftruncateSync, openSync, readdirSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { type TestContext, describe, expect, it } from 'vitest';
import { verifyPaths } from '../../src/node/index.ts';
import { need } from '../issuing/support.ts';
import { folderWith } from '../support/folders.ts';
import { codes } from '../support/results.ts';
import { type Files, newKey, sealRun, under } from '../support/seals.ts';

const key = newKey();

/** Runs shell lines beside the folder `run`, and checks what they leave in `out`. */
async function packed(cwd: string, lines: string, context: TestContext) {
  for (const tool of ['bsdtar', 'zstd', 'xz', 'zip']) if (lines.includes(tool)) need(tool, context);
  execSync(`set -e; mkdir out; ${lines}`, { cwd, stdio: 'pipe' });
  return verifyPaths(
    readdirSync(join(cwd, 'out')).map((name) => join(cwd, 'out', name)),
    { trust: [join(folderWith({ 'lab.pem': key.pem }), 'lab.pem')] },
  );
}

const runWith = async (outputs: Files) => under('run/', (await sealRun(key, { outputs })).files);
const plain = await runWith({ 'a.txt': 'a', 'large.bin': randomBytes(1_200_000) });

it.for([
  'find run | tar -czf out/a.tgz -T -',
  'tar -cf out/a.tar run; tar -rf out/a.tar run/results',
  'tar -V label -cf out/a.tar run',
  'tar -V label --format=pax -czf out/a.tgz run',
  'tar -g snapshot -czf out/a.tgz run',
  'tar -cf - run | split -b 60000 --filter=gzip > out/a.tgz',
  'tar -cf - run | zstd > out/a.tar.zst',
  'tar -cf a.tar run; zstd -19 --long a.tar -o out/a.tar.zst',
  'tar -cf a.tar run; pzstd a.tar -o out/a.tar.zst',
  'tar -cf - run | split -b 60000 --filter=zstd > out/a.tar.zst',
  'bsdtar -a -cf out/a.zip run run/results/a.txt',
  'zip -r out/run-001.zip run -x "*large*"; zip out/run-002.zip run/results/large.bin',
])('reads, and sees a change in: %s', async (lines, context) => {
  expect((await packed(folderWith(plain), lines, context)).reports).toMatchObject([
    { verdict: 'VERIFIED', scope: 'content' },
  ]);
  const changed = folderWith({ ...plain, 'run/results/large.bin': randomBytes(1_200_000) });
  expect(codes(await packed(changed, lines, context), 'fail')).toEqual(['seal.outputs']);
});

describe.for([200_000, 3_000_000])('a sparse file of %i bytes', async (size) => {
  // More pieces than GNU's own header has room for, and a hole at the end.
  const offsets = Array.from({ length: 9 }, (_, index) => 5000 + index * 20_000);
  const content = Buffer.alloc(size);
  for (const offset of offsets) content.write('data', offset);
  const files = await runWith({ 'grid.bin': content });

  function withHoles(places: number[]) {
    const cwd = folderWith(files);
    const file = openSync(join(cwd, 'run/results/grid.bin'), 'w');
    for (const offset of places) writeSync(file, 'data', offset);
    ftruncateSync(file, size);
    closeSync(file);
    return cwd;
  }

  it.for([
    'tar -S --format=gnu',
    'tar -S --format=pax --sparse-version=0.0',
    'tar -S --format=pax --sparse-version=0.1',
    'tar -S --format=pax --sparse-version=1.0',
    'bsdtar',
  ])('is read as %s stores it', async (tar, context) => {
    const lines = `${tar} -cf out/a.tar run; test $(wc -c < out/a.tar) -lt ${size}`;
    expect((await packed(withHoles(offsets), lines, context)).verdict).toBe('VERIFIED');
    expect((await packed(withHoles(offsets.with(0, 9096)), lines, context)).verdict).toBe('INVALID');
  });
});

describe.for(['tar -czf out/a.tgz', 'zip -ry out/a.zip'])('links, by %s', async (pack) => {
  const files = await runWith({ 'counts/a.txt': 'a', 'latest/a.txt': 'a' });

  it.for<[string, string, string]>([
    ['to a folder', 'ln -s counts results/latest', 'VERIFIED'],
    ['to a link', 'ln -s results/counts current; ln -s ../current/ results/latest', 'VERIFIED'],
    [
      'to a folder with a link in it',
      'mkdir work; ln -s ../results/counts/a.txt work/a.txt; ln -s ../work results/latest',
      'VERIFIED',
    ],
    ['to an empty folder', 'ln -s counts results/latest; mkdir results/empty; ln -s empty results/none', 'VERIFIED'],
    [
      'that lead nowhere, outside the sealed folders',
      'ln -s counts results/latest; ln -s gone dead; ln -s loop loop; ln -s . here; ln -s /usr/bin/python python',
      'VERIFIED',
    ],
    ['to a folder that was not packed', 'ln -s ../gone results/latest', 'PARTIAL'],
    ['to a folder with other content', 'mkdir work; echo b > work/a.txt; ln -s ../work results/latest', 'INVALID'],
    ['added to the results', 'ln -s counts results/latest; ln -s /etc results/more', 'INVALID'],
  ])('%s', async ([, links, verdict], context) => {
    const lines = `cd run; rm -r results/latest; ${links}; cd ..; ${pack} run`;
    expect((await packed(folderWith(files), lines, context)).verdict).toBe(verdict);
  });
});

it.for([
  ['tar -cf - run | xz > out/a', /with xz/, /^Unpack/],
  ['bsdtar -cjf out/a run', /with bzip2/, /^Unpack/],
  ['bsdtar --format 7zip -cf out/a run', /7z/, /^Unpack/],
  ['zip -r -s 1m out/a.zip run; rm out/a.zip', /split/, /all its parts/],
  ['zip -r -s 1m out/a.zip run; rm out/a.z01', /split/, /all its parts/],
  ['zip -r a.zip run; head -c 9000 a.zip > out/a.zip.001', /split/, /all its parts/],
  ['zip -r -P secret out/a.zip run', /password/, /^Unpack/],
  ['tar -cf - run | zstd | head -c 900000 > out/a', /cut off/, /^Get a whole copy/],
  ['tar -czf - run | head -c 900000 > out/a', /cut off/, /^Get a whole copy/],
] as const)('says what is in the way, and what to do: %s', async ([lines, cause, remedy], context) => {
  expect((await packed(folderWith(plain), lines, context)).reports).toMatchObject([
    { verdict: 'UNVERIFIED', summary: expect.stringMatching(cause), nextStep: { text: expect.stringMatching(remedy) } },
  ]);
});

it.for([
  ['head -c 2000000000 /dev/zero | cat a.tar - | zstd > out/a', /unpacked bytes/],
  ['truncate -s 100G run/hole; tar -Scf out/a run', /unpacked bytes/],
  ['zstd --long=30 < a.tar > out/a', /Zstandard window/],
] as const)('refuses what would take too much: %s', async ([lines, limit], context) => {
  await expect(packed(folderWith({ 'run/a': 'a' }), `tar -cf a.tar run; ${lines}`, context)).rejects.toThrow(limit);
});
