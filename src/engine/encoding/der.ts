// The part of DER (X.690) that keys and X.509 values need: one-byte tags and definite lengths.
import { MalformedError } from '../errors.ts';
import { concat, toHex } from './bytes.ts';

export const TAG = {
  boolean: 0x01,
  integer: 0x02,
  bitString: 0x03,
  octetString: 0x04,
  null: 0x05,
  oid: 0x06,
  utcTime: 0x17,
  generalizedTime: 0x18,
  sequence: 0x30,
  set: 0x31,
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

/** The content of an element that must be present and have this tag. */
export function contentOf(element: DerElement | undefined, tag: number): Uint8Array {
  if (element?.tag !== tag) throw new MalformedError('its DER does not have the expected structure');
  return element.content;
}

export function membersOf(element: DerElement | undefined, tag: number = TAG.sequence): DerElement[] {
  return readDerElements(contentOf(element, tag));
}

const MAX_OID_BYTES = 128;

/** In dotted form. Arcs may pass 64 bits, as those made from a UUID do. */
export function readOid(element: DerElement | undefined): string {
  const content = contentOf(element, TAG.oid);
  if ((content.at(-1) ?? 0x80) >= 0x80 || content.length > MAX_OID_BYTES) {
    throw new MalformedError('it holds a broken object identifier');
  }
  const arcs: bigint[] = [];
  let arc = 0n;
  for (const byte of content) {
    arc = (arc << 7n) | BigInt(byte & 0x7f);
    if (byte >= 0x80) continue;
    arcs.push(arc);
    arc = 0n;
  }
  const [joined = 0n, ...rest] = arcs;
  const first = joined < 80n ? joined / 40n : 2n;
  return [first, joined - first * 40n, ...rest].join('.');
}

/** The content of an INTEGER that counts something. */
export function readCount(content: Uint8Array): number {
  if ((content[0] ?? 0x80) >= 0x80) throw new MalformedError('it holds a negative or empty count');
  return Number(`0x${toHex(content)}`);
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
