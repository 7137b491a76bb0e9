import { describe, expect, it } from 'vitest';
import { recordBytes } from '../../src/engine/formats/seal/record.ts';
import { drawSeal } from '../../src/issuer/draw.ts';
import { verify } from '../../src/node/library.ts';
import { codes } from '../support/results.ts';
import { newKey, sealRun, toPng, withPart } from '../support/seals.ts';

const key = newKey();
const { svg, signed } = await sealRun(key);
const other = await sealRun(key, { runId: 'run-2' });
const check = (data: string | Uint8Array) => verify([{ path: 'picture', data }], { trust: key.trust });
const bare = (text: string) => text.replace(/<metadata>.*<\/metadata>/, '');

describe('an SVG', () => {
  it.each([
    ['as issued', svg],
    ['without metadata', bare(svg)],
    ['in UTF-16', Buffer.from(`\ufeff<?xml version="1.0" encoding="UTF-16"?>\r\n${svg}`, 'utf16le')],
    ['after a long comment', `<!-- ${'licence '.repeat(200)} -->\n${svg}`],
    [
      'with a namespace in an entity',
      `<!DOCTYPE svg [<!ENTITY ns "http://www.w3.org/2000/svg">]>${svg.replace(/xmlns="[^"]*"/, 'xmlns="&ns;"')}`,
    ],
  ])('is VERIFIED %s, for the seal alone', async (_, data) => {
    expect((await check(data)).reports).toMatchObject([{ verdict: 'VERIFIED', scope: 'seal' }]);
  });

  const wrongDigest = { ...signed.record, barcode_digest: '0'.repeat(64) };
  it.each([
    ['another seal’s ring', () => withPart(svg, 'ring', other.svg), 'seal.ring'],
    ['another seal’s barcode', () => withPart(svg, 'barcode', other.svg), 'seal.barcode'],
    ['no ring', () => withPart(svg, 'ring', undefined), 'seal.ring'],
    ['no ring and no metadata', () => bare(withPart(svg, 'ring', undefined)), 'seal.ring'],
    ['no barcode', () => withPart(svg, 'barcode', undefined), 'seal.barcode'],
    ['a ring that is not drawn', () => svg.replace('id="ring"', 'id="ring" display="none"'), 'seal.ring'],
    ['its end cut off', () => svg.slice(0, -500), 'seal.picture'],
    [
      'a record that was not signed',
      () => drawSeal({ ...signed, record: { ...signed.record, run_id: 'run-9' } }),
      'seal.signature',
    ],
    [
      'a signed but wrong digest',
      async () => drawSeal({ record: wrongDigest, signature: await key.sign(recordBytes(wrongDigest)) }),
      'seal.digest',
    ],
  ])('is INVALID with %s', async (_, make, code) => {
    const result = await check(await make());
    expect(result.verdict).toBe('INVALID');
    expect(codes(result, 'fail')).toContain(code);
  });
});

describe('a PNG', () => {
  it('is VERIFIED with no other file', async () => {
    const { reports } = await check(await toPng(svg));
    expect(reports).toMatchObject([{ verdict: 'VERIFIED', claims: signed.record }]);
    expect(reports[0].notChecked.map(({ code }) => code)).toContain('seal.surroundings');
  });

  it('is INVALID with another seal’s ring', async () => {
    const { reports } = await check(await toPng(withPart(svg, 'ring', other.svg)));
    expect(reports).toMatchObject([{ verdict: 'INVALID' }]);
    expect(reports[0].exhibits[0]).toMatchObject({ kind: 'seal', barcode: 'read', ring: 'differs' });
  });

  it('asks for another where a channel is unreadable, unless it is the bundle’s own', async () => {
    const data = await toPng(withPart(svg, 'ring', undefined));
    expect((await check(data)).reports).toMatchObject([{ verdict: 'UNVERIFIED', nextStep: { action: 'retake' } }]);
    expect((await verify([{ path: 'seal/seal.png', data }], { trust: key.trust })).verdict).toBe('INVALID');
  });
});
