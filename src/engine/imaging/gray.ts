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
const COLOUR_PROBES = 512;
/** Only one row in this many is sampled. A readable ring is many times taller than that. */
const ALPHA_ROW_STEP = 8;
/** A row that crosses an outline turns opaque once and clear once. */
const OUTLINE_VARIATION = 2 * 255 + 32;

/**
 * Yields greyscale views of a picture, the likeliest to show a seal first: on white, on black, and in one primary
 * colour. Each is computed only on demand.
 */
export function* grayViews(pixels: Pixels): Generator<Gray> {
  const { gray, opaque } = toGray(pixels, LUMA);
  const onWhite = (view: Gray): Gray => (opaque ? view : compositeOn(255, view, pixels));
  yield onWhite(gray);
  if (!opaque && hasDrawingInAlpha(pixels)) yield compositeOn(0, gray, pixels);
  // Ink and ground may differ in colour and hardly at all in brightness.
  const enough = 2 * detail(pixels, LUMA);
  const primary = PRIMARIES.find((shares) => detail(pixels, shares) > enough);
  if (primary) yield onWhite(toGray(pixels, primary).gray);
}

export function brightnessOf(pixels: Pixels): Gray {
  return toGray(pixels, LUMA).gray;
}

/**
 * Whether the alpha channel holds more than an outline. A picture with only an outline, such as a seal's round ground,
 * looks the same on any background.
 */
function hasDrawingInAlpha({ width, data }: Pixels): boolean {
  const stride = 4 * width;
  for (let start = 0; start < data.length; start += ALPHA_ROW_STEP * stride) {
    let variation = 0;
    for (let at = start + 7; at < start + stride; at += 4) variation += Math.abs((data[at] ?? 0) - (data[at - 4] ?? 0));
    if (variation > OUTLINE_VARIATION) return true;
  }
  return false;
}

function toGray({ width, height, data }: Pixels, [red, green, blue]: Mix): { gray: Gray; opaque: boolean } {
  const count = width * height;
  const gray = new Uint8Array(count);
  const from = data.byteOffset % 4 === 0 ? data : data.slice();
  const rgba = new Int32Array(from.buffer, from.byteOffset, count);
  const [redBlue, greenShare] = [(red << 16) | blue, green << 8];
  let common = mixAll(rgba, new Int32Array(gray.buffer, 0, count >> 2), redBlue, greenShare);
  for (let at = count & ~3; at < count; at++) {
    common &= rgba[at] ?? 0;
    gray[at] = mix(rgba[at] ?? 0, redBlue, greenShare);
  }
  return { gray: { width, height, data: gray }, opaque: common >> 24 === -1 };
}

/**
 * Converts four pixels at a time, since every frame passes through this loop. Returns the bitwise AND of all pixels.
 */
function mixAll(from: Int32Array, to: Int32Array, redBlue: number, green: number): number {
  let common = -1;
  for (let word = 0, count = to.length; word < count; word++) {
    const at = word << 2;
    const a = from[at] ?? 0;
    const b = from[at + 1] ?? 0;
    const c = from[at + 2] ?? 0;
    const d = from[at + 3] ?? 0;
    common &= a & b & c & d;
    to[word] =
      mix(a, redBlue, green) |
      (mix(b, redBlue, green) << 8) |
      (mix(c, redBlue, green) << 16) |
      (mix(d, redBlue, green) << 24);
  }
  return common;
}

/** One product gives the shares of red and blue together, in its upper half. */
function mix(pixel: number, redBlue: number, green: number): number {
  return (Math.imul(pixel & 0xff00ff, redBlue) + Math.imul(pixel & 0xff00, green)) >>> 24;
}

function compositeOn(background: number, { width, height, data }: Gray, pixels: Pixels): Gray {
  const rgba = pixels.data;
  const laid = new Uint8Array(data.length);
  for (let at = 0; at < laid.length; at++) {
    laid[at] = background + (((data[at] ?? 0) - background) * (rgba[4 * at + 3] ?? 0)) / 255;
  }
  return { width, height, data: laid };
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
