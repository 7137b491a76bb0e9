import { viewOf } from '../encoding/bytes.ts';
import { type Gray, sample } from './gray.ts';

/** A picture, then the same at half the size, at a quarter, and so on. */
export type Pyramid = readonly [Gray, ...Gray[]];

/** The brightness at a point of some plane. */
export type Sampler = (x: number, y: number) => number;

/** In pixels. A search of a larger picture may start from half its size, which is four times as quick. */
export const SMALL_PICTURE = 300_000;

const LANES = 0xff00ff;

export function toPyramid(gray: Gray): Pyramid {
  const levels: [Gray, ...Gray[]] = [gray];
  for (let level = gray; Math.min(level.width, level.height) >= 2;) levels.push((level = halve(level)));
  return levels;
}

function halve(source: Gray): Gray {
  const [width, height, stride] = [source.width >> 1, source.height >> 1, source.width];
  const from = viewOf(source.data);
  const data = new Uint8Array(width * height);
  for (let row = 0; row < height; row++) {
    const end = (row + 1) * width;
    let at = 2 * row * stride;
    let to = row * width;
    // Two pixels at a time, one in each half of a word.
    for (; to + 1 < end; at += 4, to += 2) {
      const upper = from.getInt32(at, true);
      const lower = from.getInt32(at + stride, true);
      const sums = (upper & LANES) + ((upper >> 8) & LANES) + (lower & LANES) + ((lower >> 8) & LANES) + 0x20002;
      data[to] = sums >> 2;
      data[to + 1] = sums >> 18;
    }
    if (to < end) data[to] = Math.round(sample(source, 2 * width - 1, 2 * row + 1));
  }
  return { width, height, data };
}

/** Samples in the picture's own coordinates, from the smallest level whose pixels are at most `spacing` wide. */
export function samplerOf(pyramid: Pyramid, spacing: number): Sampler {
  const index = spacing > 1 ? Math.min(Math.floor(Math.log2(spacing)), pyramid.length - 1) : 0;
  const level = pyramid[index] ?? pyramid[0];
  const scale = 2 ** -index;
  return (x, y) => sample(level, x * scale, y * scale);
}
