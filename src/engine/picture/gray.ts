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

/** The shares of red, green and blue in a brightness, out of 256. */
type Mix = readonly [number, number, number];

const LUMA: Mix = [77, 150, 29];
const PRIMARIES: Mix[] = [
  [256, 0, 0],
  [0, 256, 0],
  [0, 0, 256],
];
const COLOUR_PROBES = 4096;

/** The ways to see a picture in grey, the likeliest first. Each is made only when it is asked for. */
export function* grayViews(pixels: Pixels): Generator<Gray> {
  const onWhite = toGray(pixels, LUMA, 255);
  yield onWhite;
  if (!onWhite.opaque) yield toGray(pixels, LUMA, 0);
  // Ink and ground may differ in colour and hardly at all in brightness.
  const enough = 2 * detail(pixels, LUMA);
  const primary = PRIMARIES.find((mix) => detail(pixels, mix) > enough);
  if (primary) yield toGray(pixels, primary, 255);
}

/** The picture's brightness when laid on a background of the given brightness. */
function toGray({ width, height, data }: Pixels, mix: Mix, background: number): Gray & { opaque: boolean } {
  const gray = new Uint8Array(width * height);
  const rgba = new DataView(data.buffer, data.byteOffset, data.length);
  const [red, green, blue] = mix;
  let opaque = true;
  for (let at = 0; at < gray.length; at++) {
    const pixel = rgba.getInt32(at << 2, true);
    const value = (red * (pixel & 255) + green * ((pixel >> 8) & 255) + blue * ((pixel >> 16) & 255)) >> 8;
    if (pixel >> 24 === -1) {
      gray[at] = value;
    } else {
      gray[at] = background + ((value - background) * (pixel >>> 24)) / 255;
      opaque = false;
    }
  }
  return { width, height, data: gray, opaque };
}

/** How much a mix of the colours changes between points spread over the picture. */
function detail({ data }: Pixels, [red, green, blue]: Mix): number {
  const step = 4 * (Math.floor(data.length / 4 / COLOUR_PROBES) | 1);
  let total = 0;
  for (let at = step; at < data.length; at += step) {
    const change = (channel: number): number => (data[at + channel] ?? 0) - (data[at - step + channel] ?? 0);
    total += Math.abs(red * change(0) + green * change(1) + blue * change(2));
  }
  return total;
}

export function contains({ width, height }: Pick<Gray, 'width' | 'height'>, { x, y }: Point): boolean {
  return x >= 0 && y >= 0 && x <= width && y <= height;
}

/** The brightness at a point, between pixel centres too. Outside the picture it is that of the nearest edge. */
export function sample({ width, height, data }: Gray, atX: number, atY: number): number {
  const x = atX > 0.5 ? Math.min(atX - 0.5, width - 1) : 0;
  const y = atY > 0.5 ? Math.min(atY - 0.5, height - 1) : 0;
  const column = x | 0;
  const row = y | 0;
  const upper = row * width + column;
  const lower = y > row ? upper + width : upper;
  const next = x > column ? 1 : 0;
  const above = (data[upper] ?? 0) * (1 + column - x) + (data[upper + next] ?? 0) * (x - column);
  const below = (data[lower] ?? 0) * (1 + column - x) + (data[lower + next] ?? 0) * (x - column);
  return above + (below - above) * (y - row);
}
