import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js';

const encoder = new TextEncoder();

export function utf8(text: string): Uint8Array {
  return encoder.encode(text);
}

/** One character for each byte: for scanning binary data with string methods. */
export function latin1(bytes: Uint8Array): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += 8192) {
    text += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + 8192)) as string;
  }
  return text;
}

/** The bytes that `latin1` made this text from. */
export function fromLatin1(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

export function concat(parts: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

export function equalBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}

/** Whether `magic`, one character for each byte, stands at `offset`. */
export function hasMagic(bytes: Uint8Array, magic: string, offset = 0): boolean {
  for (let index = 0; index < magic.length; index++) {
    if (bytes[offset + index] !== magic.charCodeAt(index)) return false;
  }
  return true;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** A cast for Web APIs, whose types exclude shared memory. It is safe because Sealcheck allocates none. */
export function unshared(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  return bytes as Uint8Array<ArrayBuffer>;
}

export function toHex(bytes: Uint8Array): string {
  return bytesToHex(bytes);
}

/** Takes either letter case. Undefined for anything that is not hex. */
export function fromHex(text: string): Uint8Array | undefined {
  return text.length % 2 === 0 && /^[0-9a-f]*$/i.test(text) ? hexToBytes(text) : undefined;
}

export function toBase64(bytes: Uint8Array): string {
  return btoa(latin1(bytes));
}

export function toBase64Url(bytes: Uint8Array): string {
  return toBase64(bytes).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

/** Takes both alphabets, with or without padding. Undefined for anything else. */
export function fromBase64(text: string): Uint8Array | undefined {
  const padding = text.endsWith('==') ? 2 : Number(text.endsWith('='));
  return fromBase64Digits(utf8(text.slice(0, text.length - padding)));
}

const FIRST_62_DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789';
/** For each byte its value as a digit of either alphabet, or -1. */
const DIGIT_VALUES = Int8Array.from({ length: 256 }, (_, byte) =>
  Math.max(...['+/', '-_'].map((lastTwo) => (FIRST_62_DIGITS + lastTwo).indexOf(String.fromCharCode(byte)))),
);

/** Like `fromBase64`, for unpadded digits given as bytes, so that large content need not become a string. */
export function fromBase64Digits(digits: Uint8Array): Uint8Array | undefined {
  const { length } = digits;
  if (length % 4 === 1) return undefined;
  // A short last group is padded with zeros. The extra bytes fall past the end of `bytes` and are discarded.
  const valueAt = (at: number): number => (at < length ? (DIGIT_VALUES[digits[at] ?? 0] ?? -1) : 0);
  const bytes = new Uint8Array(Math.floor((length * 3) / 4));
  for (let from = 0, to = 0; from < length; from += 4, to += 3) {
    const group = (valueAt(from) << 18) | (valueAt(from + 1) << 12) | (valueAt(from + 2) << 6) | valueAt(from + 3);
    if (group < 0) return undefined;
    bytes[to] = group >> 16;
    bytes[to + 1] = group >> 8;
    bytes[to + 2] = group;
  }
  return bytes;
}

/** Bytes written out as text, wrapped or not. Hex is tried first, since hex is valid base64 too. */
export function fromHexOrBase64(text: string): Uint8Array | undefined {
  const compact = text.replace(/\s+/g, '');
  return fromHex(compact.replace(/^0x/i, '').replaceAll(':', '')) ?? fromBase64(compact);
}
