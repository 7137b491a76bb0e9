import { equalBytes } from './bytes.ts';

/**
 * A CBOR item. An integer is a `number` if that is exact and otherwise a `bigint`, so equal integers are equal map keys
 * however they were encoded. Floats are wrapped, so that 1.0 is never mistaken for the label 1.
 */
export type Cbor =
  number | bigint | string | boolean | null | Uint8Array | Cbor[] | CborMap | CborTag | CborFloat | CborSimple;

export type CborMap = Map<Cbor, Cbor>;

export const MAJOR = { unsigned: 0, negative: 1, bytes: 2, text: 3, array: 4, map: 5, tag: 6, simple: 7 } as const;

/** A tag is never interpreted on reading. */
export class CborTag {
  readonly tag: number | bigint;
  readonly content: Cbor;

  constructor(tag: number | bigint, content: Cbor) {
    this.tag = tag;
    this.content = content;
  }
}

export class CborFloat {
  readonly float: number;

  constructor(float: number) {
    this.float = float;
  }
}

export const UNDEFINED = 23;

/** `UNDEFINED`, or an unassigned simple value. */
export class CborSimple {
  readonly simple: number;

  constructor(simple: number) {
    this.simple = simple;
  }
}

export function asBytes(value: Cbor | undefined): Uint8Array | undefined {
  return value instanceof Uint8Array ? value : undefined;
}

export function asMap(value: Cbor | undefined): CborMap | undefined {
  return value instanceof Map ? value : undefined;
}

export function asArray(value: Cbor | undefined): Cbor[] | undefined {
  return Array.isArray(value) ? value : undefined;
}

export function asUnsigned(value: Cbor | undefined): bigint | undefined {
  return (typeof value === 'number' || typeof value === 'bigint') && value >= 0 ? BigInt(value) : undefined;
}

/** Compares by value. Ignores the order of a map's entries, and whether a number is written as a float. */
export function sameCbor(first: Cbor | undefined, second: Cbor | undefined): boolean {
  const [a, b] = [first, second].map((value) => (value instanceof CborFloat ? value.float : value));
  if (a instanceof Uint8Array && b instanceof Uint8Array) return equalBytes(a, b);
  if (Array.isArray(a) && Array.isArray(b))
    return a.length === b.length && a.every((item, at) => sameCbor(item, b[at]));
  if (a instanceof Map && b instanceof Map)
    return a.size === b.size && [...a].every(([key, value]) => sameCbor(value, b.get(key)));
  if (a instanceof CborTag && b instanceof CborTag) return a.tag === b.tag && sameCbor(a.content, b.content);
  return a instanceof CborSimple && b instanceof CborSimple ? a.simple === b.simple : a === b;
}
