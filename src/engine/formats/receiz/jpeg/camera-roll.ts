// Saving to the iOS camera roll adds five Exif tags with default values and a thumbnail, and swaps two segments.
import { concat, latin1 } from '../../../encoding/bytes.ts';
import { EXIF, MARKER, type Segment, dataOf, isPhotoshop, withTiff } from './segments.ts';
import {
  ENTRY_BYTES,
  type Entry,
  FIRST_TABLE_POINTER,
  POINTER,
  type Rule,
  TYPE,
  type Table,
  type Tiff,
  applyRule,
  assertApplies,
  requireEntry,
  trimPadding,
} from './tiff.ts';

/**
 * Restores the segments before the first scan. Returns undefined unless they show exactly the camera roll's changes.
 */
export function undoCameraRoll(header: readonly Segment[]): Segment[] | undefined {
  const only = (test: (segment: Segment) => unknown): Segment | undefined => {
    const [segment, second] = header.filter(test);
    return second ? undefined : segment;
  };
  const profile = only(({ marker }) => marker === MARKER.app2);
  const photoshop = only(isPhotoshop);
  const exif = only((segment) => dataOf(segment, MARKER.app1, EXIF));
  const data = exif && dataOf(exif, MARKER.app1, EXIF);
  if (!profile || !photoshop || !data || header.some(({ fill }) => fill > 0)) return undefined;
  const restored = header.indexOf(profile) < header.indexOf(photoshop) ? applyRule(dropDefaults, data) : undefined;
  if (!restored) return undefined;
  return header.flatMap((segment) => {
    if (segment === exif) return withTiff(exif, restored);
    if (segment === profile) return [photoshop, profile];
    return segment === photoshop ? [] : segment;
  });
}

const dropDefaults: Rule = (tiff) => {
  const first = tiff.firstTable();
  const cut = tiff.long(first.link);
  const pointer = requireEntry(first, POINTER.exif, TYPE.long, 1);
  const exif = tiff.table(tiff.field(pointer));
  assertApplies(tiff.long(exif.link) === 0 && Math.max(first.end, exif.end) <= cut && cut <= tiff.bytes.length);
  assertApplies(first.end <= exif.start || exif.end <= first.start);

  const dropped = defaultEntries(tiff, first, exif).sort((a, b) => a.at - b.at);
  const relink = (at: number): void => {
    const target = tiff.long(at);
    tiff.setLong(at, target - ENTRY_BYTES * dropped.filter((entry) => entry.at < target).length);
  };
  for (const table of [first, exif]) {
    const kept = table.entries.filter((entry) => !dropped.includes(entry));
    for (const entry of kept) {
      const { start, end, inline } = tiff.value(entry);
      assertApplies(inline || (start >= table.end && end <= cut));
      if (!inline || entry === pointer) relink(entry.at + 8);
    }
    tiff.setShort(table.start, kept.length);
    tiff.setLong(table.link, 0);
  }
  relink(FIRST_TABLE_POINTER);

  const starts = [0, ...dropped.map(({ at }) => at + ENTRY_BYTES)];
  return trimPadding(concat(starts.map((start, index) => tiff.bytes.subarray(start, dropped[index]?.at ?? cut))));
};

function defaultEntries(tiff: Tiff, first: Table, exif: Table): Entry[] {
  const short = (table: Table, tag: number, value: number): Entry => {
    const entry = requireEntry(table, tag, TYPE.short, 1);
    assertApplies(tiff.short(entry.at + 8) === value);
    return entry;
  };
  const text = (tag: number, value: string): Entry => {
    const entry = requireEntry(exif, tag, TYPE.undefined, 4);
    assertApplies(latin1(tiff.content(exif, entry)) === value);
    return entry;
  };
  // YCbCrPositioning, ExifVersion, ComponentsConfiguration, FlashpixVersion and SceneCaptureType.
  return [
    short(first, 0x213, 1),
    text(0x9000, '0221'),
    text(0x9101, '\x01\x02\x03\0'),
    text(0xa000, '0100'),
    short(exif, 0xa406, 0),
  ];
}
