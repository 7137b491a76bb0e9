// Writes PNGs without compressing them: they are small, or never leave memory.
import { concat, utf8, viewOf } from '../encoding/bytes.ts';
import { crc32 } from '../encoding/crc32.ts';
import type { Pixels } from '../platform.ts';
import { type Gray, brightnessOf } from './gray.ts';

const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a);
const SIXTEEN_GREYS = { bits: 4, colourType: 0 };
const GREYS = { bits: 8, colourType: 0 };
const GREY_AND_ALPHA = { bits: 8, colourType: 4 };
const ZLIB_HEADER = Uint8Array.of(0x78, 0x01);
const MAX_BLOCK_BYTES = 0xffff;
const ADLER_MODULUS = 65521;

/** In 16 greys. The width must be even. */
export function encodeThumbnail({ width, height, data }: Gray): Uint8Array {
  const rows = new Uint8Array((width / 2 + 1) * height);
  for (let row = 0, from = 0, to = 1; row < height; row++, to++) {
    for (const end = from + width; from < end; from += 2) {
      rows[to++] = ((data[from] ?? 0) & 0xf0) | ((data[from + 1] ?? 0) >> 4);
    }
  }
  return encodePng(width, height, SIXTEEN_GREYS, rows);
}

/** Brightness alone, at one byte a pixel. */
export function encodeOpaquePng(pixels: Pixels): Uint8Array {
  const { width, height, data } = brightnessOf(pixels);
  const rows = new Uint8Array((width + 1) * height);
  for (let row = 0; row < height; row++) rows.set(data.subarray(row * width, (row + 1) * width), row * (width + 1) + 1);
  return encodePng(width, height, GREYS, rows);
}

/** Brightness and transparency, at two bytes a pixel. */
export function encodeGrayPng(pixels: Pixels): Uint8Array {
  const { width, height, data } = brightnessOf(pixels);
  const rows = new Uint8Array((2 * width + 1) * height);
  for (let row = 0, from = 0, to = 1; row < height; row++, to++) {
    for (const end = from + width; from < end; from++) {
      rows[to++] = data[from] ?? 0;
      rows[to++] = pixels.data[4 * from + 3] ?? 0;
    }
  }
  return encodePng(width, height, GREY_AND_ALPHA, rows);
}

/** Each row starts with its filter type, which is 0 for none. */
function encodePng(width: number, height: number, format: typeof SIXTEEN_GREYS, rows: Uint8Array): Uint8Array {
  const header = concat([uint32(width), uint32(height), Uint8Array.of(format.bits, format.colourType, 0, 0, 0)]);
  return concat([SIGNATURE, chunk('IHDR', header), chunk('IDAT', zlibStored(rows)), chunk('IEND', new Uint8Array())]);
}

/** A zlib stream (RFC 1950) of blocks that are not compressed (RFC 1951, 3.2.4). */
function zlibStored(bytes: Uint8Array): Uint8Array {
  const parts: Uint8Array[] = [ZLIB_HEADER];
  let [low, high] = [1, 0];
  for (let start = 0; start < bytes.length; start += MAX_BLOCK_BYTES) {
    const block = bytes.subarray(start, start + MAX_BLOCK_BYTES);
    const { length } = block;
    const isLast = start + length === bytes.length;
    parts.push(Uint8Array.of(Number(isLast), length, length >> 8, ~length, ~length >> 8), block);
    for (let at = 0; at < length; at++) high += low += block[at] ?? 0;
    [low, high] = [low % ADLER_MODULUS, high % ADLER_MODULUS];
  }
  return concat([...parts, uint32(high * 0x10000 + low)]);
}

function chunk(type: string, content: Uint8Array): Uint8Array {
  const body = concat([utf8(type), content]);
  return concat([uint32(content.length), body, uint32(crc32(body))]);
}

function uint32(value: number): Uint8Array {
  const bytes = new Uint8Array(4);
  viewOf(bytes).setUint32(0, value);
  return bytes;
}
