import { concat, utf8, viewOf } from '../encoding/bytes.ts';
import { crc32 } from '../encoding/crc32.ts';
import type { Gray } from './gray.ts';

const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a);
const ADLER_MODULUS = 65521;

/** A PNG in 16 greys, for a thumbnail of an even width and at most 360 pixels a side: one stored block holds it. */
export function encodeThumbnail({ width, height, data }: Gray): Uint8Array {
  // Each row starts with its filter type, which is 0 for none.
  const rows = new Uint8Array((width / 2 + 1) * height);
  for (let row = 0, from = 0, to = 1; row < height; row++, to++) {
    for (const end = from + width; from < end; from += 2) {
      rows[to++] = ((data[from] ?? 0) & 0xf0) | ((data[from + 1] ?? 0) >> 4);
    }
  }
  const header = concat([uint32(width), uint32(height), Uint8Array.of(4, 0, 0, 0, 0)]);
  return concat([SIGNATURE, chunk('IHDR', header), chunk('IDAT', stored(rows)), chunk('IEND', new Uint8Array())]);
}

/** A zlib stream (RFC 1950) of one block that is not compressed (RFC 1951, 3.2.4). */
function stored(bytes: Uint8Array): Uint8Array {
  const { length } = bytes;
  let [low, high] = [1, 0];
  for (let at = 0; at < length; at++) high += low += bytes[at] ?? 0;
  const adler = (high % ADLER_MODULUS) * 0x10000 + (low % ADLER_MODULUS);
  return concat([Uint8Array.of(0x78, 0x01, 1, length, length >> 8, ~length, ~length >> 8), bytes, uint32(adler)]);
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
