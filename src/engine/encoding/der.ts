// The little of DER (X.690) that keys need: one-byte tags and definite lengths. Certificates are parsed elsewhere.
import { MalformedError } from '../errors.ts';
import { concat } from './bytes.ts';

export const TAG = {
  integer: 0x02,
  bitString: 0x03,
  octetString: 0x04,
  null: 0x05,
  oid: 0x06,
  sequence: 0x30,
} as const;

export interface DerElement {
  tag: number;
  content: Uint8Array;
  /** The element with its tag and length. */
  encoded: Uint8Array;
}

/** The elements that fill `bytes`, one after another. */
export function readDerElements(bytes: Uint8Array): DerElement[] {
  const elements: DerElement[] = [];
  for (let start = 0; start < bytes.length;) {
    const [tag = 0, lengthByte] = bytes.subarray(start, start + 2);
    if (lengthByte === undefined || lengthByte === 0x80 || lengthByte > 0x84) throw new MalformedError('it is not DER');
    const contentStart = start + 2 + Math.max(0, lengthByte - 0x80);
    const length =
      lengthByte < 0x80
        ? lengthByte
        : bytes.subarray(start + 2, contentStart).reduce((sum, byte) => sum * 256 + byte, 0);
    const end = contentStart + length;
    if (end > bytes.length) throw new MalformedError('its DER is cut off');
    elements.push({ tag, content: bytes.subarray(contentStart, end), encoded: bytes.subarray(start, end) });
    start = end;
  }
  return elements;
}

/** The members of the one SEQUENCE that fills `bytes`. */
export function readDerSequence(bytes: Uint8Array): DerElement[] {
  const [outer, extra] = bytes[0] === TAG.sequence ? readDerElements(bytes) : [];
  if (!outer || extra) throw new MalformedError('it is not one DER sequence');
  return readDerElements(outer.content);
}

export function writeDer(tag: number, ...parts: Uint8Array[]): Uint8Array {
  const content = concat(parts);
  const digits: number[] = [];
  for (let rest = content.length; rest > 0; rest >>>= 8) digits.unshift(rest & 0xff);
  const length = content.length < 0x80 ? [content.length] : [0x80 + digits.length, ...digits];
  return concat([Uint8Array.of(tag, ...length), content]);
}

/** A non-negative INTEGER from its big-endian magnitude. */
export function writeDerInteger(magnitude: Uint8Array): Uint8Array {
  const digits = withoutLeadingZeros(magnitude);
  return writeDer(TAG.integer, new Uint8Array((digits[0] ?? 0x80) >= 0x80 ? 1 : 0), digits);
}

export function withoutLeadingZeros(bytes: Uint8Array): Uint8Array {
  const first = bytes.findIndex((byte) => byte !== 0);
  return bytes.subarray(first < 0 ? bytes.length : first);
}

export function writeOid(dotted: string): Uint8Array {
  const [first = 0, second = 0, ...rest] = dotted.split('.').map(Number);
  const digits = [first * 40 + second, ...rest].flatMap((arc) => {
    const group = [arc & 0x7f];
    for (let high = arc >>> 7; high > 0; high >>>= 7) group.unshift((high & 0x7f) | 0x80);
    return group;
  });
  return writeDer(TAG.oid, Uint8Array.from(digits));
}
