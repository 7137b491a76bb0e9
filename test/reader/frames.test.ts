import { describe, expect, test } from 'vitest';
import { encodeBarcode } from '../../src/engine/formats/seal/barcode.ts';
import { scanFrame } from '../../src/engine/formats/seal/decoder/scan-frame.ts';
import { drawBarcode } from '../../src/issuer/draw.ts';
import { verify } from '../../src/node/library.ts';
import { nodePlatform } from '../../src/node/platform.ts';
import { CONDITIONS, type Condition, type Shot } from '../support/frame-conditions.ts';
import { cameraFrame, seededSeal } from '../support/frames.ts';
import { codes } from '../support/results.ts';
import { toPng, withPart } from '../support/seals.ts';

const [seal, other] = await Promise.all([seededSeal('frames'), seededSeal('other')]);
const BOTH = { barcode: encodeBarcode(seal.signed), ring: seal.record.seal_id };

const scan = async (picture: Uint8Array) => scanFrame(await nodePlatform.decodePicture(picture), nodePlatform);
const shoot = async (svg: string | undefined, shot: Condition | Partial<Shot>, seed = 'shot') =>
  scan(await cameraFrame(svg, shot, seed));

test.each(Object.keys(CONDITIONS) as Condition[])('reads both channels: %s', async (condition) => {
  expect(await shoot(seal.svg, condition, condition)).toMatchObject({
    readings: [BOTH],
    seals: [{ barcode: true, ring: true }],
    foreignCode: false,
    advice: undefined,
  });
});

test('a blurred seal with another’s ring is INVALID', async () => {
  const data = await cameraFrame(withPart(seal.svg, 'ring', other.svg), 'hard-soft', 'swapped');
  const result = await verify([{ path: 'frame.jpg', data }], { trust: seal.key.trust });
  expect([result.verdict, codes(result, 'fail')]).toEqual(['INVALID', ['seal.ring']]);
});

test('a genuine seal that is too blurred to read is UNVERIFIED', async () => {
  const data = await cameraFrame(seal.svg, { blur: [5, 5] }, 'hopeless');
  const result = await verify([{ path: 'frame.jpg', data }], { trust: seal.key.trust });
  expect([result.verdict, codes(result, 'fail')]).toEqual(['UNVERIFIED', []]);
});

test('a frame gives the same readings every time', async () => {
  const pixels = await nodePlatform.decodePicture(await cameraFrame(seal.svg, 'hard-shaken', 'twice'));
  const { readings } = await scanFrame(pixels, nodePlatform);
  expect(readings).toMatchObject([BOTH]);
  expect((await scanFrame(pixels, nodePlatform)).readings).toEqual(readings);
});

test('the outline follows the border', async () => {
  const { seals } = await scan(await toPng(seal.svg, 640));
  const misses = seals[0].outline.map(({ x, y }) => Math.abs(Math.hypot(x - 320, y - 320) - 61 * 5));
  expect(Math.max(...misses)).toBeLessThan(4);
});

test('another QR code is foreign', async () => {
  const svg = withPart(withPart(seal.svg, 'barcode', drawBarcode('https://example.org/')), 'ring', undefined);
  expect(await shoot(svg, 'ordinary')).toEqual({ seals: [], foreignCode: true, advice: undefined, readings: [] });
});

describe('advice', () => {
  test.each<[string | undefined, string | undefined, Partial<Shot>]>([
    ['closer', seal.svg, { scale: [1.3, 1.3], blur: [1.3, 1.3] }],
    ['steadier', seal.svg, { scale: [4, 4], blur: [4, 4] }],
    ['whole-ring', seal.svg, { scale: [7.5, 7.5], tilt: [0, 0] }],
    ['whole-ring', withPart(seal.svg, 'ring', undefined), {}],
    ['more-light', undefined, { light: [0.1, 0.1] }],
    [undefined, undefined, {}],
  ])('%s', async (advice, svg, shot) => {
    expect((await shoot(svg, shot)).advice).toBe(advice);
  });
});
