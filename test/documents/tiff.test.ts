import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import sharp, { type TiffOptions } from 'sharp';
import { expect, it } from 'vitest';
import { need } from '../issuing/support.ts';
import { tiffScan } from '../support/documents.ts';
import { folderWith } from '../support/folders.ts';
import { seeded } from '../support/property.ts';
import { codes } from '../support/results.ts';
import { toPng } from '../support/seals.ts';
import { check, forged, genuine, omissions, outcomes } from './support.ts';

const scan = await tiffScan([genuine.svg]);
const read = async (data: Uint8Array) => outcomes(await check({ 'scan.tif': data }));

it.each<TiffOptions>([
  { compression: 'ccittfax4' },
  { compression: 'ccittfax4', miniswhite: true },
  { compression: 'lzw' },
  { compression: 'lzw', predictor: 'none', tile: true },
  { compression: 'deflate' },
  { compression: 'packbits' },
  { compression: 'jpeg' },
  { compression: 'none' },
])('reads a scan that is saved with %j', async (options) => {
  expect(await read(await tiffScan([genuine.svg], options))).toEqual(['VERIFIED 1']);
});

it.for(['-c g3', '-c g3:2d:fill', '-c g4 -f lsb2msb -B', '-c lzw -r 1'])(
  'reads one that tiffcp %s writes',
  async (options, context) => {
    need('tiffcp', context);
    const cwd = folderWith({ 'a.tif': scan });
    execFileSync('tiffcp', [...options.split(' '), 'a.tif', 'b.tif'], { cwd });
    expect(await read(readFileSync(join(cwd, 'b.tif')))).toEqual(['VERIFIED 1']);
  },
);

it('reads every page, and covers none', async () => {
  const result = await check({ 'scan.tif': await tiffScan([undefined, genuine.svg, forged]) });
  expect(outcomes(result)).toEqual(['VERIFIED 2', 'INVALID 3']);
  expect(omissions(result)).toContain('intake.not-covered');
});

it('shows a page as a viewer does: mirrored by its tag, or stretched as a fax', async () => {
  const picture = async () => sharp(await toPng(genuine.svg, 800)).removeAlpha();
  expect(await read(await (await picture()).flop().withMetadata({ orientation: 2 }).tiff().toBuffer())).toEqual([
    'VERIFIED 1',
  ]);
  const fax = (await picture()).resize(800, 400, { fit: 'fill' }).tiff({ compression: 'lzw', xres: 8, yres: 3.85 });
  expect(await read(await fax.toBuffer())).toEqual(['VERIFIED 1']);
});

it('names a kind that it does not read, and holds a seal beside such a page at PARTIAL', async (context) => {
  const deep = await sharp(await toPng(forged))
    .removeAlpha()
    .toColourspace('grey16')
    .tiff({ compression: 'lzw' })
    .toBuffer();
  expect((await check({ 'a.tif': deep })).reports).toMatchObject([
    { summary: expect.stringContaining('TIFF with 16 bits') },
  ]);
  need('tiffcp', context);
  const cwd = folderWith({ 'a.tif': scan, 'b.tif': deep });
  execFileSync('tiffcp', ['a.tif', 'b.tif', 'both.tif'], { cwd });
  expect(await read(readFileSync(join(cwd, 'both.tif')))).toEqual(['PARTIAL 1']);
});

it('reads no page of a scan that is cut off, or whose pages lead in a circle', async () => {
  const two = await tiffScan([genuine.svg, forged]);
  const cut = await check({ 'scan.tif': two.subarray(0, -300) });
  expect(cut.reports).toMatchObject([
    { verdict: 'UNVERIFIED', nextStep: { text: expect.stringMatching(/^Get a whole copy/) } },
  ]);
  const circle = Buffer.from(scan);
  const first = circle.readUInt32LE(4);
  circle.writeUInt32LE(first, first + 2 + 12 * circle.readUInt16LE(first));
  expect(codes(await check({ 'scan.tif': circle }), 'unverified')).toEqual(['intake.damaged']);
});

it('survives any damage to its tags', async () => {
  const small = await sharp({ create: { width: 40, height: 40, channels: 3, background: '#888' } })
    .tiff({ compression: 'lzw' })
    .toBuffer();
  const flips = fc.array(fc.tuple(fc.integer({ min: 4, max: small.length - 1 }), fc.integer({ min: 1, max: 255 })), {
    minLength: 1,
    maxLength: 3,
  });
  await fc.assert(
    fc.asyncProperty(flips, async (changes) => {
      const data = Buffer.from(small);
      for (const [at, flip] of changes) data[at]! ^= flip;
      const result = await check({ 'a.tif': data }).catch(
        (error) => void expect(error).toMatchObject({ code: 'limit' }),
      );
      if (result) expect(codes(result, 'unverified')).not.toContain('engine.error');
    }),
    seeded(100),
  );
});
