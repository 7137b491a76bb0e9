import { type Gray, sample } from './gray.ts';

/** A picture, then the same at half the size, at a quarter, and so on. */
export type Pyramid = readonly [Gray, ...Gray[]];

/** The brightness at a point of some plane. */
export type Sampler = (x: number, y: number) => number;

export function toPyramid(gray: Gray): Pyramid {
  const levels: [Gray, ...Gray[]] = [gray];
  for (let level = gray; Math.min(level.width, level.height) >= 2;) levels.push((level = halve(level)));
  return levels;
}

function halve(source: Gray): Gray {
  const [width, height, stride] = [source.width >> 1, source.height >> 1, source.width];
  const from = new DataView(source.data.buffer, source.data.byteOffset, source.data.length);
  const data = new Uint8Array(width * height);
  for (let row = 0, to = 0; row < height; row++) {
    for (let at = 2 * row * stride, end = to + width; to < end; at += 2, to++) {
      const upper = from.getUint16(at, true);
      const lower = from.getUint16(at + stride, true);
      data[to] = ((upper & 255) + (upper >> 8) + (lower & 255) + (lower >> 8) + 2) >> 2;
    }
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
