import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { descendants, parseXml } from '../../src/engine/encoding/xml.ts';
import { drawLabels } from '../../src/issuer/labels.ts';
import { toGlyphs } from '../../src/issuer/stroke-font.ts';
import { sealRun as sealFolder, verify, verifyPaths } from '../../src/node/index.ts';
import { newKey, sealRun } from '../support/seals.ts';
import { workspace } from './support.ts';

const key = newKey();

test('the alphabet has a drawing of its own for every visible ASCII character', () => {
  const ascii = String.fromCharCode(...Array.from({ length: 94 }, (_, index) => 33 + index));
  expect(new Set(toGlyphs(ascii)?.map(({ path }) => path)).size).toBe(94);
});

test('accents are drawn in either Unicode form, and nothing is silently left out', () => {
  expect(toGlyphs('é')).toEqual(toGlyphs('e\u0301'));
  expect(toGlyphs('é')).not.toEqual(toGlyphs('e'));
  for (const text of ['run 实验', 'e\u0301\u0301', '\u0301', 'a\u202eb']) expect(toGlyphs(text)).toBeUndefined();
});

test.for(['x', 'W'.repeat(60), 'Å'.repeat(30), 'ÅÅÅÅÅÅÅÅÅÅÅÅÅÅÅ', 'gjpqy_|ç'.repeat(2), '实验-1'])(
  'the labels of %s stay between the clear zone and radius 49',
  async (runId) => {
    const { record } = await sealRun(key, { runId });
    const svg = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="-64 -64 128 128" width="1280" height="1280">${drawLabels(record)}</svg>`;
    const alpha = await sharp(Buffer.from(svg)).extractChannel('alpha').raw().toBuffer();
    let [nearest, farthest] = [Infinity, 0];
    for (const [at, value] of alpha.entries()) {
      if (value === 0) continue;
      const [x, y] = [((at % 1280) + 0.5) / 10 - 64, (Math.floor(at / 1280) + 0.5) / 10 - 64];
      nearest = Math.min(nearest, Math.max(Math.abs(x), Math.abs(y)));
      farthest = Math.max(farthest, Math.hypot(x, y));
    }
    expect(nearest).toBeGreaterThan(36.5);
    expect(farthest).toBeGreaterThan(48);
    expect(farthest).toBeLessThan(49);
  },
);

test.for([
  ['</title><script>alert("&amp;")</script>', '</title><script>alert("&amp;")</script>'],
  ["]]><!-- '$&", "]]><!-- '$&"],
  ['实验 🧪', '实验 🧪'],
  ['a\u202eb\uffff', 'a\\u202eb\ufffd'],
])('the run id %s stays text', async ([runId, shown]) => {
  const { svg } = await sealRun(key, { runId });
  const elements = descendants(parseXml(svg, 'seal.svg'));
  expect(elements.find(({ name }) => name === 'title')?.text).toContain(shown);
  const expected = ['svg', 'title', 'metadata', 'seal', 'record', 'signature', 'circle', 'g', 'path'];
  expect(elements.filter(({ name }) => !expected.includes(name))).toEqual([]);
  const { verdict, reports } = await verify([{ path: 'seal.svg', data: svg }], { trust: key.trust });
  expect([verdict, reports[0]?.claims.run_id]).toEqual(['VERIFIED', runId]);
});

test('seal.png verifies alone, is 50 mm wide, and shows what another renderer draws from seal.svg', async () => {
  const { run, key, trust } = workspace();
  await sealFolder(run, { key });
  const png = join(run, 'seal/seal.png');
  expect((await verifyPaths([png], { trust })).verdict).toBe('VERIFIED');
  const { width, density } = await sharp(png).metadata();
  expect((width / density!) * 25.4).toBeCloseTo(50, 0);

  const svg = readFileSync(join(run, 'seal/seal.svg'), 'utf8').replaceAll('50mm', String(width));
  const gray = (input: string | Buffer) => sharp(input).flatten({ background: '#fff' }).greyscale().raw().toBuffer();
  const [ours, theirs] = await Promise.all([gray(png), gray(Buffer.from(svg))]);
  expect(ours.filter((value, at) => Math.abs(value - theirs[at]!) > 128).length).toBe(0);
});
