// The TIFF structure inside an Exif segment (TIFF 6.0, section 2).
import { hasMagic, viewOf } from '../../../encoding/bytes.ts';

export const TYPE = { ascii: 2, short: 3, long: 4, rational: 5, undefined: 7, signedRational: 10 };
export const POINTER = { exif: 0x8769, gps: 0x8825, interoperability: 0xa005 };
export const ENTRY_BYTES = 12;
export const FIRST_TABLE_POINTER = 4;

const TYPE_BYTES: Partial<Record<number, number>> = { 1: 1, 2: 1, 3: 2, 4: 4, 5: 8, 7: 1, 9: 4, 10: 8, 11: 4, 12: 8 };

export interface Entry {
  at: number;
  tag: number;
  type: number;
  count: number;
}

/** An image file directory. */
export interface Table {
  start: number;
  entries: Entry[];
  /** The position of the field that holds the next table's offset. */
  link: number;
  end: number;
}

/** The bytes of an entry's value: within the entry where they fit, and otherwise at an offset. */
export interface Value {
  start: number;
  end: number;
  inline: boolean;
}

/**
 * Aborts the current rule unless `condition` holds. Throws a `RangeError`, as an out-of-bounds read does, so that
 * `applyRule` handles both alike.
 */
export function assertApplies(condition: unknown): asserts condition {
  if (!condition) throw new RangeError('the rule does not apply');
}

export class Tiff {
  readonly bytes: Uint8Array;
  readonly #view: DataView;
  readonly #little: boolean;

  constructor(bytes: Uint8Array, little: boolean) {
    this.bytes = bytes;
    this.#view = viewOf(bytes);
    this.#little = little;
  }

  short(at: number): number {
    return this.#view.getUint16(at, this.#little);
  }

  long(at: number): number {
    return this.#view.getUint32(at, this.#little);
  }

  setShort(at: number, value: number): void {
    this.#view.setUint16(at, value, this.#little);
  }

  setLong(at: number, value: number): void {
    this.#view.setUint32(at, value, this.#little);
  }

  table(start: number): Table {
    const link = start + 2 + ENTRY_BYTES * this.short(start);
    assertApplies(start >= 8 && link + 4 <= this.bytes.length);
    const entries: Entry[] = [];
    for (let at = start + 2; at < link; at += ENTRY_BYTES) {
      entries.push({ at, tag: this.short(at), type: this.short(at + 2), count: this.long(at + 4) });
    }
    return { start, entries, link, end: link + 4 };
  }

  firstTable(): Table {
    return this.table(this.long(FIRST_TABLE_POINTER));
  }

  /** The table that a pointer tag leads to, where `parent` has that tag. */
  child(parent: Table, tag: number): Table | undefined {
    const pointer = findEntry(parent, tag, TYPE.long, 1);
    return pointer && this.table(this.field(pointer));
  }

  /** An entry's last four bytes as a number: a LONG value, or an offset. */
  field(entry: Entry): number {
    return this.long(entry.at + 8);
  }

  value(entry: Entry): Value {
    const width = TYPE_BYTES[entry.type];
    assertApplies(width);
    const size = width * entry.count;
    const inline = size <= 4;
    const start = inline ? entry.at + 8 : this.field(entry);
    assertApplies(start + size <= this.bytes.length);
    return { start, end: start + size, inline };
  }

  /** A view of an entry's value, which must not lie before the end of its table. */
  content(table: Table, entry: Entry): Uint8Array {
    const { start, end, inline } = this.value(entry);
    assertApplies(inline || start >= table.end);
    return this.bytes.subarray(start, end);
  }
}

/** The entry with this tag, if there is one. It must be the only one, and of this type and count. */
export function findEntry(table: Table, tag: number, type: number, count?: number): Entry | undefined {
  const [entry, repeated] = table.entries.filter((candidate) => candidate.tag === tag);
  assertApplies(!entry || (!repeated && entry.type === type && entry.count === (count ?? entry.count)));
  return entry;
}

export function requireEntry(table: Table, tag: number, type: number, count?: number): Entry {
  const entry = findEntry(table, tag, type, count);
  assertApplies(entry);
  return entry;
}

/** A normalisation step. It receives a copy of the data, which it may modify, and returns the result. */
export type Rule = (tiff: Tiff) => Uint8Array;

/** Runs a rule on a copy of `data`, so it applies completely or not at all. Undefined if it does not apply. */
export function applyRule(rule: Rule, data: Uint8Array): Uint8Array | undefined {
  const little = hasMagic(data, 'II*\0');
  if (!little && !hasMagic(data, 'MM\0*')) return undefined;
  try {
    return rule(new Tiff(Uint8Array.from(data), little));
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** Cuts a run of more than two zero bytes at the end down to two. */
export function trimPadding(data: Uint8Array): Uint8Array {
  return data.subarray(0, data.findLastIndex((byte) => byte !== 0) + 3);
}
