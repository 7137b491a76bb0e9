import type { Pixels } from '../platform.ts';

/** Brightness, one byte a pixel. */
export interface Gray {
  width: number;
  height: number;
  data: Uint8Array;
}

export interface Point {
  x: number;
  y: number;
}

/** The picture's brightness when laid on a background of the given brightness. */
export function toGray({ width, height, data }: Pixels, background: number): Gray {
  const gray = new Uint8Array(width * height);
  for (let pixel = 0, at = 0; pixel < gray.length; pixel++, at += 4) {
    const luma = (77 * (data[at] ?? 0) + 150 * (data[at + 1] ?? 0) + 29 * (data[at + 2] ?? 0)) >> 8;
    const alpha = data[at + 3] ?? 0;
    gray[pixel] = alpha === 255 ? luma : background + ((luma - background) * alpha) / 255;
  }
  return { width, height, data: gray };
}

export function hasTransparency({ data }: Pixels): boolean {
  for (let at = 3; at < data.length; at += 4) if (data[at] !== 255) return true;
  return false;
}

/** The brightness at a point, between pixel centres too. NaN outside the picture. */
export function sample({ width, height, data }: Gray, point: Point): number {
  const x = point.x - 0.5;
  const y = point.y - 0.5;
  if (!(x >= 0 && y >= 0 && x < width - 1 && y < height - 1)) return NaN;
  const at = Math.floor(y) * width + Math.floor(x);
  const across = (start: number): number => (data[start] ?? 0) * (1 - (x % 1)) + (data[start + 1] ?? 0) * (x % 1);
  return across(at) * (1 - (y % 1)) + across(at + width) * (y % 1);
}
