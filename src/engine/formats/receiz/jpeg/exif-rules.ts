// Each rule undoes one change that iOS Photos makes to a JPEG's Exif data.
import { fromLatin1, hasMagic, latin1 } from '../../../encoding/bytes.ts';
import {
  POINTER,
  type Rule,
  TYPE,
  type Table,
  Tiff,
  assertApplies,
  findEntry,
  requireEntry,
  trimPadding,
} from './tiff.ts';

const APPLE_HEADER = 'Apple iOS\0\0\x01MM';
const MAKER_NOTE = 0x927c;

/** An identifier in Apple's maker note. */
export interface Identifier {
  tag: number;
  type: number;
  count: number;
  /** Returns the identifier's text with its variable part replaced by a constant. */
  blank(text: string): string;
}

export const ASSET_ID: Identifier = {
  tag: 0x11,
  type: TYPE.ascii,
  count: 37,
  blank(text) {
    assertApplies(/^[0-9A-F]{8}(?:-[0-9A-F]{4}){3}-[0-9A-F]{12}\0$/.test(text));
    return text.replace(/[0-9A-F]/g, '0');
  },
};

const PLIST_START = 'bplist00\x5f\x10\x1c';
const PLIST_END = `\x08${'\0'.repeat(6)}\x01\x01${'\0'.repeat(7)}\x01${'\0'.repeat(15)}\x27`;

/** A binary property list that holds one string. */
export const PHOTO_ID: Identifier = {
  tag: 0x16,
  type: TYPE.undefined,
  count: 72,
  blank(text) {
    const id = text.slice(PLIST_START.length, -PLIST_END.length);
    assertApplies(/^[A-Za-z0-9+/=]+$/.test(id) && text === PLIST_START + id + PLIST_END);
    return PLIST_START + 'A'.repeat(id.length) + PLIST_END;
  },
};

export function blankIdentifiers(identifiers: readonly Identifier[]): Rule {
  return (tiff) => {
    const exif = tiff.child(tiff.firstTable(), POINTER.exif);
    assertApplies(exif);
    const { start, end } = tiff.value(requireEntry(exif, MAKER_NOTE, TYPE.undefined));
    // The note is a big-endian TIFF of its own, whose offsets count from its start.
    const note = new Tiff(tiff.bytes.subarray(start, end), false);
    assertApplies(hasMagic(note.bytes, APPLE_HEADER));
    const table = note.table(APPLE_HEADER.length);
    let found = false;
    for (const identifier of identifiers) {
      const entry = findEntry(table, identifier.tag, identifier.type, identifier.count);
      if (!entry) continue;
      const content = note.content({ ...table, end: table.link }, entry);
      content.set(fromLatin1(identifier.blank(latin1(content))));
      found = true;
    }
    assertApplies(found);
    return tiff.bytes;
  };
}

/** The brightness and the altitude. */
const FRACTIONS = [
  { pointer: POINTER.exif, tag: 0x9203, type: TYPE.signedRational, scale: 10_000_000 },
  { pointer: POINTER.gps, tag: 6, type: TYPE.rational, scale: 100_000 },
];

/** Rewrites each of `FRACTIONS` with a fixed denominator. */
export const rescaleFractions: Rule = (tiff) => {
  let found = false;
  for (const { pointer, tag, type, scale } of FRACTIONS) {
    const table = tiff.child(tiff.firstTable(), pointer);
    const entry = table && findEntry(table, tag, type, 1);
    if (!table || !entry) continue;
    const { start } = tiff.value(entry);
    const in32Bits = (number: number): number => (type === TYPE.signedRational ? number | 0 : number >>> 0);
    const denominator = in32Bits(tiff.long(start + 4));
    const numerator = Math.round((in32Bits(tiff.long(start)) / denominator) * scale);
    assertApplies(start >= table.end && denominator > 0 && in32Bits(numerator) === numerator);
    tiff.setLong(start, numerator);
    tiff.setLong(start + 4, scale);
    found = true;
  }
  assertApplies(found);
  return tiff.bytes;
};

const JPEG_COMPRESSION = 6;

/** Removes the second table if it holds only a thumbnail, in one exact layout. */
export const dropThumbnail: Rule = (tiff) => {
  const first = tiff.firstTable();
  const second = tiff.table(tiff.long(first.link));
  assertApplies(second.entries.length === 6 && tiff.long(second.link) === 0);
  assertApplies(tiff.short(requireEntry(second, 0x103, TYPE.short, 1).at + 8) === JPEG_COMPRESSION);
  assertApplies(tiff.field(requireEntry(second, 0x11a, TYPE.rational, 1)) === second.end);
  assertApplies(tiff.field(requireEntry(second, 0x11b, TYPE.rational, 1)) === second.end + 8);
  requireEntry(second, 0x128, TYPE.short, 1);
  const start = tiff.field(requireEntry(second, 0x201, TYPE.long, 1));
  const end = start + tiff.field(requireEntry(second, 0x202, TYPE.long, 1));
  assertApplies(start === second.end + 16 && end >= start + 4);
  assertApplies(hasMagic(tiff.bytes, '\xff\xd8', start) && hasMagic(tiff.bytes, '\xff\xd9', end - 2));
  const used = extentOf(tiff, first);
  assertApplies(
    used <= second.start && isZero(tiff.bytes.subarray(used, second.start)) && isZero(tiff.bytes.subarray(end)),
  );
  tiff.setLong(first.link, 0);
  return trimPadding(tiff.bytes.subarray(0, second.start));
};

const MAX_TABLES = 64;

/** The highest end offset among a table, its child tables and all their values. */
function extentOf(tiff: Tiff, table: Table, seen = new Set<number>()): number {
  assertApplies(!seen.has(table.start) && seen.size < MAX_TABLES);
  seen.add(table.start);
  let end = table.entries.reduce((last, entry) => Math.max(last, tiff.value(entry).end), table.end);
  for (const pointer of Object.values(POINTER)) {
    const child = tiff.child(table, pointer);
    if (!child) continue;
    assertApplies(tiff.long(child.link) === 0);
    end = Math.max(end, extentOf(tiff, child, seen));
  }
  return end;
}

function isZero(bytes: Uint8Array): boolean {
  return bytes.every((byte) => byte === 0);
}
