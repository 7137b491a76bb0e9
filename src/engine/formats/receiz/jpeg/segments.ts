// Cuts a JPEG into its marker segments and the data between them (ITU-T T.81, annex B), as it streams past.
import { concat, hasMagic } from '../../../encoding/bytes.ts';
import { CutOffError, MalformedError } from '../../../errors.ts';
import type { Chunks } from '../../../platform.ts';

export const MARKER = { endOfImage: 0xd9, startOfScan: 0xda, app1: 0xe1, app2: 0xe2, app13: 0xed };
export const EXIF = 'Exif\0\0';

const MAX_SEGMENTS = 65_536;
const MAX_FILL_BYTES = 1024 * 1024;

export interface Segment {
  /** Undefined for scan data, and for what follows the picture's end. */
  marker?: number;
  /** The number of extra FF bytes before the marker. */
  fill: number;
  /** The whole segment, including fill bytes, marker and length. */
  bytes: Uint8Array;
}

export async function* segmentsOf(chunks: Chunks): AsyncIterable<Segment> {
  let state = 'markers' as 'markers' | 'scan' | 'ended';
  let scanned = false;
  let segments = 0;
  let held: Uint8Array = new Uint8Array();
  for await (const piece of chunks) {
    held = held.length > 0 ? concat([held, piece]) : piece;
    while (held.length > 0) {
      let segment: Segment | undefined;
      if (state === 'markers') {
        segment = markerSegment(held);
        if (segment?.marker === MARKER.endOfImage) state = 'ended';
        if (segment?.marker === MARKER.startOfScan) [state, scanned] = ['scan', true];
        if (segment && ++segments > MAX_SEGMENTS) throw new MalformedError('it has too many segments');
      } else {
        const length = state === 'scan' ? scanLength(held) : held.length;
        if (length + 1 < held.length) state = 'markers';
        else if (length === 0) break;
        segment = { fill: 0, bytes: held.subarray(0, length) };
      }
      if (!segment) break;
      yield segment;
      held = held.subarray(segment.bytes.length);
    }
  }
  if (state !== 'ended' || !scanned) throw new CutOffError();
}

/** Undefined where more bytes are needed. */
function markerSegment(bytes: Uint8Array): Segment | undefined {
  let at = 0;
  while (bytes[at] === 0xff) at++;
  const marker = bytes[at];
  if (at === 0 || at > MAX_FILL_BYTES || marker === 0) throw new MalformedError('one of its segments is damaged');
  if (marker === undefined) return undefined;
  const fill = at - 1;
  if (marker === 0x01 || (marker >= 0xd0 && marker <= 0xd9)) return { marker, fill, bytes: bytes.subarray(0, at + 1) };
  const [high, low] = [bytes[at + 1], bytes[at + 2]];
  if (high === undefined || low === undefined) return undefined;
  const length = 256 * high + low;
  if (length < 2) throw new MalformedError('one of its segments is damaged');
  return at + 1 + length <= bytes.length ? { marker, fill, bytes: bytes.subarray(0, at + 1 + length) } : undefined;
}

/** How many bytes are certainly scan data: up to the next marker, or to a last FF that may start one. */
function scanLength(bytes: Uint8Array): number {
  for (let at = bytes.indexOf(0xff); at >= 0; at = bytes.indexOf(0xff, at + 2)) {
    const next = bytes[at + 1] ?? MARKER.endOfImage;
    if (next !== 0 && next !== 0xff && (next < 0xd0 || next > 0xd7)) return at;
  }
  return bytes.length;
}

/** The data after `label`, or undefined unless the segment has this marker and starts with `label`. */
export function dataOf(segment: Segment, marker: number, label: string): Uint8Array | undefined {
  const start = segment.fill + 4;
  if (segment.marker !== marker || !hasMagic(segment.bytes, label, start)) return undefined;
  return segment.bytes.subarray(start + label.length);
}

export function isPhotoshop(segment: Segment): boolean {
  return dataOf(segment, MARKER.app13, 'Photoshop 3.0\0') !== undefined;
}

/** A copy of an Exif segment with its TIFF data replaced and its length updated. */
export function withTiff(segment: Segment, tiff: Uint8Array): Segment {
  const { fill } = segment;
  const bytes = concat([segment.bytes.subarray(0, fill + 4 + EXIF.length), tiff]);
  const length = bytes.length - fill - 2;
  bytes.set([length >> 8, length & 0xff], fill + 2);
  return { ...segment, bytes };
}
