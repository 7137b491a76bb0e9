import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { linkSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { verify } from '../../src/node/library.ts';
import { tarEntry, tarGz, zip } from '../support/archives.ts';
import { folderWith } from '../support/folders.ts';
import { seeded } from '../support/property.ts';
import { codes } from '../support/results.ts';
import { newKey, sealRun, under, without } from '../support/seals.ts';

const key = newKey();
const large = randomBytes(1_500_000);
const { files } = await sealRun(key, { outputs: { 'large.bin': large, 'é.txt': 'a', 'empty.txt': '' } });
const check = (data: Uint8Array) => verify([{ path: 'run', data }], { trust: key.trust });
const backslashed = Object.entries(files).map(([path, data]): [string, string | Uint8Array] => [
  path.replaceAll('/', '\\'),
  data,
]);

const PACKERS = {
  ZIP: zip,
  'stored ZIP': (content: typeof files) => zip(content, { method: 0 }),
  ZIP64: (content: typeof files) => zip(content, { zip64: true }),
  Deflate64: (content: typeof files) => zip(content, { method: 9 }),
  'ZIP in a ZIP': (content: typeof files) => zip({ 'inner.zip': zip(under('My run/', content)) }),
  'tar.gz': (content: typeof files) => tarGz(under('./', content)),
  'ZIP in a tar.gz': (content: typeof files) => tarGz({ 'inner.zip': zip(content) }),
};

describe.each(Object.entries(PACKERS))('%s', (_, pack) => {
  it('is checked to the last byte', async () => {
    expect((await check(pack(files))).reports).toMatchObject([{ verdict: 'VERIFIED', scope: 'content' }]);
    const altered = Buffer.from(large);
    altered[altered.length - 1] ^= 1;
    expect((await check(pack({ ...files, 'results/large.bin': altered }))).verdict).toBe('INVALID');
  });

  it('is UNVERIFIED, not tampered, when cut off', async () => {
    const result = await check(pack(files).subarray(0, -30));
    expect(result.verdict).toBe('UNVERIFIED');
    expect(result.reports[0].summary).toContain('cut off');
  });
});

it('reads a ZIP that its writer has padded', async () => {
  expect((await check(Buffer.concat([zip(files), Buffer.alloc(9000)]))).verdict).toBe('VERIFIED');
});

it('reads a ZIP64 whose plain end repeats its values, as Info-ZIP writes it, unless they differ', async () => {
  const data = zip(files, { zip64: true });
  const stating = (count: number) => {
    for (const field of [8, 10]) data.writeUInt16LE(count, data.length - 22 + field);
    return check(data);
  };
  expect((await stating(Object.keys(files).length)).verdict).toBe('VERIFIED');
  expect(codes(await stating(Object.keys(files).length - 1), 'unverified')).toEqual(['intake.damaged']);
});

it('reads Windows’ backslashes and code page', async () => {
  const named = backslashed.map(([path, data]): [Uint8Array, string | Uint8Array] => [
    Buffer.from(path.replace('é', '\x82'), 'latin1'),
    data,
  ]);
  expect((await check(zip([['results\\', ''], ...named]))).verdict).toBe('VERIFIED');
});

it.each(['gnu', 'pax'])('reads long names and hard links as %s tar writes them', async (format) => {
  const name = `${'folder/'.repeat(30)}résumé.txt`;
  const run = await sealRun(key, { outputs: { [name]: 'a', 'twin.txt': 'a' } });
  const folder = folderWith(run.files);
  rmSync(join(folder, 'results/twin.txt'));
  linkSync(join(folder, 'results', name), join(folder, 'results/twin.txt'));
  expect((await check(execFileSync('tar', ['-czf', '-', `--format=${format}`, '-C', folder, '.']))).verdict).toBe(
    'VERIFIED',
  );
});

describe('a symbolic link in a ZIP', () => {
  const withLinks = (links: Record<string, string>) =>
    check(zip({ ...files, 'kept.txt': 'a', ...links }, { links: Object.keys(links) }));

  it('stands for the file that it names', async () => {
    expect((await withLinks({ 'results/é.txt': '../kept.txt' })).verdict).toBe('VERIFIED');
    expect((await withLinks({ 'results/é.txt': 'empty.txt' })).verdict).toBe('INVALID');
  });

  it.each([
    ['its target is the sealed text', { 'results/é.txt': 'a' }],
    ['it leads outside', { 'results/é.txt': '../../kept.txt' }],
    ['it leads through another link', { 'results/é.txt': '../door/../kept.txt', door: '/elsewhere/deep' }],
  ])('is no sealed file where %s', async (_, links) => {
    const result = await withLinks(links);
    expect([result.verdict, codes(result, 'missing')]).toEqual(['PARTIAL', ['seal.linked-outputs']]);
  });

  it('does no harm where nothing asks for it', async () => {
    expect((await withLinks({ latest: '/elsewhere' })).verdict).toBe('VERIFIED');
  });
});

it.each([
  ['a repeated name', zip([['results/é.txt', 'b'], ...Object.entries(files)])],
  ['a name repeated in another Unicode form', zip({ ...files, ['results/é.txt'.normalize('NFD')]: 'b' })],
  ['a name repeated with backslashes', zip({ ...files, 'results\\é.txt': 'b' })],
  ['a name that Windows would repeat', zip({ ...files, 'results./é.txt': 'b' })],
  ['a name that climbs out', zip({ ...files, '../a': 'b' })],
  ['an absolute name', tarGz({ ...files, '/a': 'b' })],
  ['a name that is a file and a folder', zip({ ...files, results: 'b' })],
  ['a password', zip(files, { flags: 1 })],
  ['an unknown method', zip(files, { method: 14 })],
  ['a second archive after the first', Buffer.concat([zip({ a: 'b' }), zip(files)])],
  ['entries after a tar’s end', tarGz(files, Buffer.alloc(1024), tarEntry('results/é.txt', 'b'))],
  ['a name repeated in a tar', tarGz(files, tarEntry('./results/é.txt', 'b'))],
  ['a file below a link', tarGz(files, tarEntry('door', '', '2', 'results'), tarEntry('door/é.txt', 'b'))],
  [
    'a repeated name behind another archive',
    Buffer.concat([zip({ a: 'b' }), zip([['results/é.txt', 'a'], ...Object.entries(files)])]),
  ],
])('refuses an archive with %s', async (_, data) => {
  const result = await check(data);
  expect(result.verdict).toBe('UNVERIFIED');
  expect(codes(result, 'unverified')).toEqual(['intake.damaged']);
});

it('does not cut an entry to the size that it declares', async () => {
  const data = zip({ ...files, 'results/large.bin': Buffer.concat([large, Buffer.from('more')]) });
  const [actual, declared] = [large.length + 4, large.length].map((size) => Buffer.from(Uint32Array.of(size).buffer));
  for (let at; (at = data.indexOf(actual)) >= 0;) declared.copy(data, at);
  expect((await check(data)).verdict).toBe('INVALID');
});

it('refuses archives past a limit by name', async () => {
  let nested = zip(files);
  for (let depth = 0; depth < 5; depth++) nested = zip({ inner: nested });
  await expect(check(nested)).rejects.toMatchObject({
    code: 'limit',
    message: expect.stringContaining('inside one another'),
  });
  const zeros = zip({ zeros: Buffer.alloc(30e6) });
  const bomb = zip(Object.fromEntries(Array.from({ length: 60 }, (_, index) => [`${index}.zip`, zeros])));
  await expect(check(bomb)).rejects.toMatchObject({
    code: 'limit',
    message: expect.stringContaining('unpacked bytes'),
  });
});

it('survives any damage to an archive', async () => {
  const run = await sealRun(key);
  const small = without(run.files, /svg/);
  const tar = Buffer.concat([...Object.entries(small).map(([path, data]) => tarEntry(path, data)), Buffer.alloc(1024)]);
  const damage = fc.array(fc.tuple(fc.nat(), fc.integer({ min: 1, max: 255 })), { minLength: 1, maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(zip(small), zip(small, { zip64: true, method: 0 }), tar, gzipSync(tar)),
      damage,
      async (whole, flips) => {
        const data = Buffer.from(whole);
        for (const [at, flip] of flips) data[at % data.length] ^= flip;
        const result = await check(data).catch((error) => void expect(error).toMatchObject({ code: 'limit' }));
        if (!result) return;
        expect(codes(result, 'unverified')).not.toContain('engine.error');
      },
    ),
    seeded(300),
  );
});
