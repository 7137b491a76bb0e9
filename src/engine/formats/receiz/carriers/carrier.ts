import { hasMagic } from '../../../encoding/bytes.ts';
import type { JsonObject } from '../../../encoding/json.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import type { Check, Omission } from '../../../report/result.ts';
import type { CarrierKind } from '../sniff.ts';

/**
 * A sealed file, taken apart. A reader gives undefined where the file holds no seal of its kind, and throws a
 * `MalformedError` where it holds a broken one, or two.
 */
export interface Carrier {
  kind: CarrierKind | 'envelope';
  bundle: JsonObject;
  /** The file with its seal taken out. */
  basis: EvidenceFile;
  /** Content that lies outside both the basis and the seal, in a sentence. A file with any never passes. */
  outside?: string;
  /** Why the file may not show what was signed, though it may be just as its sealer wrote it. */
  doubt?: Check;
  /** What the format leaves unsigned by design. */
  unsigned?: Omission[];
  /** The text of a PNG's anchor chunk. */
  anchor?: string;
  /** The text of each PNG chunk that holds a capture's source. */
  captureSources?: () => Promise<string[]>;
  /** An envelope's own account of its content. */
  label?: { sha256: string; fields: JsonObject };
}

export const TWO_SEALS = 'the file holds more than one seal';

/** At most `length` bytes that end at `end`. */
export function readBefore(file: EvidenceFile, end: number, length: number): Promise<Uint8Array> {
  return file.read(Math.max(0, end - length), end);
}

export function endsWith(bytes: Uint8Array, text: string): boolean {
  return hasMagic(bytes, text, bytes.length - text.length);
}
