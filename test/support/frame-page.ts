// The page in a simulated frame: how much light each texel gives back, from 0 to 255. Its points are in modules from
// the seal's centre.
import sharp from 'sharp';
import { toPng } from './seals.ts';

export const PAGE_HALF = 130;
/** To a module. */
export const TEXELS = 6;
export const SIDE = 2 * PAGE_HALF * TEXELS;

/** Strokes stand in for text, which needs fonts. */
export async function printPage(svg: string | undefined, random: () => number) {
  const page = new Float32Array(SIDE * SIDE).fill(255);
  for (let top = 12; top < SIDE - 60; top += 64) {
    for (let left = 12; left < SIDE - 40; left += 26) {
      const isClear = svg && Math.max(Math.abs(left + 10 - SIDE / 2), Math.abs(top + 15 - SIDE / 2)) < 70 * TEXELS;
      if (isClear || random() < 0.16) continue;
      const [stem, bar] = [left + 14 * Math.round(random()), top + 12 * Math.floor(random() * 3)];
      for (let y = top; y < top + 30; y++) page.fill(0, y * SIDE + stem, y * SIDE + stem + 6);
      for (let y = bar; y < bar + 6; y++) page.fill(0, y * SIDE + left, y * SIDE + left + 20);
    }
  }
  if (!svg) return page;
  const size = 128 * TEXELS;
  const seal = await sharp(await toPng(svg, size))
    .greyscale()
    .raw()
    .toBuffer();
  const margin = (SIDE - size) / 2;
  for (let y = 0; y < size; y++) page.set(seal.subarray(y * size, (y + 1) * size), (y + margin) * SIDE + margin);
  return page;
}

export function lookUp(page: Float32Array, x: number, y: number) {
  return page[Math.floor((y + PAGE_HALF) * TEXELS) * SIDE + Math.floor((x + PAGE_HALF) * TEXELS)] ?? 255;
}

/** A new page, from each texel of the old and its point. */
export function repaint(page: Float32Array, paint: (value: number, x: number, y: number) => number) {
  const painted = new Float32Array(page.length);
  for (let row = 0, at = 0; row < SIDE; row++) {
    for (let column = 0; column < SIDE; column++, at++) {
      painted[at] = paint(page[at], (column + 0.5) / TEXELS - PAGE_HALF, (row + 0.5) / TEXELS - PAGE_HALF);
    }
  }
  return painted;
}
