import { hasMagic } from '../../../encoding/bytes.ts';
import type { JsonObject } from '../../../encoding/json.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import type { Check, Omission } from '../../../report/result.ts';
import type { CarrierKind } from '../sniff.ts';

/**
 * A sealed file, split into its seal and its content. Each carrier reader returns undefined if the file has no seal of
 * its kind, and throws a `MalformedError` if it has a broken seal or more than one.
 */
export interface Carrier {
  kind: CarrierKind | 'envelope';
  bundle: JsonObject;
  /** The file with its seal taken out. */
  basis: EvidenceFile;
  /** A sentence describing content that is in neither the basis nor the seal. If this is set, the file never passes. */
  outside?: string;
  /** A reason why the file may not display what was signed, even though nobody may have changed it since sealing. */
  doubt?: Check;
  /** What the format leaves unsigned by design. */
  unsigned?: Omission[];
  /** The text of a PNG's anchor chunk. */
  anchor?: string;
  /** The text of each PNG chunk that holds a capture's source. */
  captureSources?: () => Promise<string[]>;
  /** What an envelope states about its content. This is not signed. */
  label?: { sha256: string; fields: JsonObject };
}

export const TWO_SEALS = 'the file holds more than one seal';

/** Reads up to `length` bytes that end at offset `end`. */
export function readBefore(file: EvidenceFile, end: number, length: number): Promise<Uint8Array> {
  return file.read(Math.max(0, end - length), end);
}

export function endsWith(bytes: Uint8Array, text: string): boolean {
  return hasMagic(bytes, text, bytes.length - text.length);
}
