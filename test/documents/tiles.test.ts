import { expect, it } from 'vitest';
import { MAX_CANVAS_SIDE, drawInTiles } from '../../src/engine/imaging/tiles.ts';
import { nodePlatform } from '../../src/node/platform.ts';
import { type Page, pdfReport } from '../support/documents.ts';
import { checkInPlace, genuine } from './support.ts';

const { svg } = genuine;

it('puts each pixel of each tile in its place', async () => {
  const size = { width: MAX_CANVAS_SIDE + 3, height: MAX_CANVAS_SIDE + 2 };
  const { data } = await drawInTiles(size, ({ left, top, right, bottom }) => {
    const places = new Uint32Array((right - left) * (bottom - top));
    for (let at = 0, y = top; y < bottom; y++) for (let x = left; x < right; x++) places[at++] = y * size.width + x;
    return new Uint8ClampedArray(places.buffer);
  });
  expect(data).toHaveLength(size.width * size.height * 4);
  expect(new Uint32Array(data.buffer).every((place, index) => place === index)).toBe(true);
});

// At 600 dpi four tiles meet 173 mm from the top left corner. The seals lie there, and are too small for a first look.
const ON_THE_SEAMS = [{ svg, x: 165, y: 165, size: 16 }];

it.each<[string, Page]>([
  ['a scan', { scan: 'flate', dpi: 600, seals: ON_THE_SEAMS }],
  ['a stencil', { scan: 'stencil', dpi: 600, seals: ON_THE_SEAMS }],
  ['a banner', { width: 1500, height: 200, seals: [{ svg, x: 620, y: 50 }] }],
])('reads a seal across the seams of %s, on no canvas larger than a phone has', async (_, page) => {
  const sides: number[] = [];
  const makeCanvas = await nodePlatform.loadCanvas();
  const { verdict } = await checkInPlace(
    { 'report.pdf': await pdfReport([page]) },
    {
      loadCanvas: async () => (width, height) => (sides.push(width, height), makeCanvas(width, height)),
    },
  );
  expect(verdict).toBe('VERIFIED');
  expect(Math.max(...sides)).toBe(MAX_CANVAS_SIDE);
});
