import type { MalformedError } from '../../../errors.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import type { Check } from '../../../report/result.ts';
import type { SignedRecord } from '../record.ts';

/** Both channels of one seal, as read from pixels at one place. */
export interface Reading {
  /** The barcode's text. */
  barcode: string | undefined;
  /** The id that the ring decodes to. */
  ring: string | undefined;
  /** The barcode's modules and the ring's cells as they were seen, packed. */
  modules?: Uint8Array;
  cells?: Uint8Array;
  /** The part of the picture that holds the seal, as a PNG. */
  crop?: Uint8Array;
}

/**
 * A record in an SVG's metadata. The parts that come with it are not signed, and are used only if they match the
 * record's hashes.
 */
export interface EmbeddedRecord extends SignedRecord {
  manifest?: Uint8Array | undefined;
  outputList?: Uint8Array | undefined;
  ancestors?: EmbeddedRecord[];
}

/** One seal in one file. */
export interface Sighting {
  file: EvidenceFile;
  /** From 1, in a document with pages. */
  page?: number;
  reading: Reading;
  /** The copy in an SVG's metadata. */
  embedded?: EmbeddedRecord | MalformedError;
  /** True for a seal's own artwork, where an unreadable channel fails the check. In a photo, blur could explain it. */
  exact: boolean;
  /** Why the file could not be drawn at all. */
  problem?: MalformedError;
}

/** What one file shows. */
export interface Picture {
  sightings: Sighting[];
  /** Why it could not be drawn. */
  problem?: MalformedError;
  /** What to tell the user where it shows no seal. */
  remark?: Check;
  /** The texts in an SVG's metadata, where another issuer may have put a record. */
  metadata?: string[];
}

export const EMPTY_READING: Reading = { barcode: undefined, ring: undefined };

const CHANNELS = ['barcode', 'ring'] as const;

export function hasChannel(reading: Reading): boolean {
  return CHANNELS.some((channel) => reading[channel] !== undefined);
}

/** Whether a second reading of the same seal has no channel that the first lacks or read differently. */
export function addsNothing(second: Reading, first: Reading): boolean {
  return CHANNELS.every((channel) => second[channel] === undefined || second[channel] === first[channel]);
}

/** Whether both read a channel, and read it differently. */
export function disagree(a: Reading, b: Reading): boolean {
  return CHANNELS.some((channel) => a[channel] && b[channel] && a[channel] !== b[channel]);
}

/** Whether a sighting has a seal's border and finder patterns, but nothing in it could be read. */
export function isLookalike({ reading, embedded, problem }: Sighting): boolean {
  return !hasChannel(reading) && !embedded && !problem;
}
