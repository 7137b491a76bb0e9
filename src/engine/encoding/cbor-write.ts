import { concat, utf8, viewOf } from './bytes.ts';
import { type Cbor, CborFloat, CborSimple, CborTag, MAJOR } from './cbor-value.ts';

/** Shortest heads and definite lengths, as RFC 9052, section 9, asks of what is signed. Maps keep their order. */
export function writeCbor(value: Cbor): Uint8Array {
  const parts: Uint8Array[] = [];
  write(value, parts);
  return concat(parts);
}

function write(value: Cbor, parts: Uint8Array[]): void {
  if (typeof value === 'number' || typeof value === 'bigint') {
    parts.push(value < 0 ? head(MAJOR.negative, -1n - BigInt(value)) : head(MAJOR.unsigned, value));
  } else if (typeof value === 'string') {
    const bytes = utf8(value);
    parts.push(head(MAJOR.text, bytes.length), bytes);
  } else if (typeof value === 'boolean' || value === null) {
    parts.push(head(MAJOR.simple, value === null ? 22 : 20 + Number(value)));
  } else if (value instanceof Uint8Array) {
    parts.push(head(MAJOR.bytes, value.length), value);
  } else if (Array.isArray(value)) {
    parts.push(head(MAJOR.array, value.length));
    for (const item of value) write(item, parts);
  } else if (value instanceof CborTag) {
    parts.push(head(MAJOR.tag, value.tag));
    write(value.content, parts);
  } else if (value instanceof CborFloat) {
    const bytes = new Uint8Array(9).fill(0xfb);
    viewOf(bytes).setFloat64(1, value.float);
    parts.push(bytes);
  } else if (value instanceof CborSimple) {
    parts.push(head(MAJOR.simple, value.simple));
  } else {
    parts.push(head(MAJOR.map, value.size));
    for (const entry of value) for (const item of entry) write(item, parts);
  }
}

function head(major: number, argument: number | bigint): Uint8Array {
  const initial = major << 5;
  const small = Number(argument);
  if (small < 24) return Uint8Array.of(initial | small);
  if (small < 2 ** 8) return Uint8Array.of(initial | 24, small);
  if (small < 2 ** 16) return Uint8Array.of(initial | 25, small >> 8, small);
  if (small < 2 ** 32) return Uint8Array.of(initial | 26, small >> 24, small >> 16, small >> 8, small);
  const bytes = new Uint8Array(9).fill(initial | 27);
  viewOf(bytes).setBigUint64(1, BigInt(argument));
  return bytes;
}
