// The pairing's input and output: a format describes each file that it needs as a `Want`, and gets back a `Pair`.
import { unique } from '../collections.ts';
import { toHex } from '../encoding/bytes.ts';
import { asMalformed, orUndefined } from '../errors.ts';
import type { EvidenceFile } from '../intake/file.ts';
import { folderOf } from '../intake/paths.ts';
import type { HashName } from '../platform.ts';

/** The files and location of one piece of evidence. Make it with `newDelivery`. */
export interface Delivery {
  /** The evidence's own files. The pairing does not take them for the files that it wants. */
  files: ReadonlySet<EvidenceFile>;
  /** The folders that hold the evidence. There may be several, as one seal can be shown in several places. */
  folders: readonly string[];
  /**
   * Whether the evidence lists the files of its own folder, as a bundle does. The search for its files then skips those
   * that other such evidence lists.
   */
  isList: boolean;
}

/** A format's request for one file that its evidence is about. */
export interface Want {
  /** The evidence that wants the file. */
  by: Delivery;
  /** For `CoveredFile.role`. */
  role: string;
  /** What the evidence calls the file: a name, or a path. */
  names: readonly string[];
  /** The file at the exact path that the evidence gives, or null if that folder was supplied without the file. */
  place?: EvidenceFile | null | undefined;
  /** `digest` identifies the right file; without one, `fits` tests a file. With neither, no file can match. */
  digest?: Digest | undefined;
  fits?: ((file: EvidenceFile) => Promise<boolean>) | undefined;
  /** The file's absence does not lower the verdict. */
  isOptional?: boolean;
  /** Any one of the delivery's alternative wants is enough. While all of them are unmet, they count as one want. */
  isAlternative?: boolean;
  /** Whether a spare file with another name could be the one meant. Without this, the sole-pair rule does not apply. */
  isOfKind?: ((file: EvidenceFile) => Promise<boolean> | boolean) | undefined;
}

/** The digest that a wanted file must have, and its size if the evidence gives one. */
export interface Digest {
  /**
   * Computes a file's digest, or undefined if it has none of this kind. Wants are grouped by this function's identity,
   * so those that hash alike must share one function, such as an entry of `DIGESTS`.
   */
  of: (file: EvidenceFile) => Promise<string | undefined>;
  readonly value: string;
  size?: number;
}

/** The files that the pairing found for one want. */
export interface Pair {
  matches: EvidenceFile[];
  differs: EvidenceFile[];
  /** The file in `differs` was paired only because it was the sole spare file, so it may be unrelated. */
  isGuess: boolean;
  /** Files that may be changed copies of the wanted file, or may be unrelated. */
  doubts: { file: EvidenceFile; reason: 'namesake' | 'ambiguous' }[];
}

/** Functions for `Digest.of`. Each returns hex. */
export const DIGESTS: Record<HashName, Digest['of']> = {
  'SHA-256': (file) => file.digest('SHA-256').then(toHex),
  'SHA-384': (file) => file.digest('SHA-384').then(toHex),
  'SHA-512': (file) => file.digest('SHA-512').then(toHex),
};

/** Makes a `Delivery` located in the folders of `evidence`. Pass `files` if its own files are not just those. */
export function newDelivery(evidence: readonly EvidenceFile[], isList = false, files = evidence): Delivery {
  return { files: new Set(files), folders: unique(evidence.map(({ path }) => folderOf(path))), isList };
}

/** A file's digest. Undefined for a damaged file, which therefore matches nothing. */
export async function digestOf(file: EvidenceFile, { of }: Pick<Digest, 'of'>): Promise<string | undefined> {
  return orUndefined(await of(file).catch(asMalformed));
}

/** Whether the file has the wanted content. */
export async function isWanted({ digest, fits }: Want, file: EvidenceFile): Promise<boolean> {
  if (!digest) return fits ? fits(file) : false;
  return (digest.size ?? file.size) === file.size && (await digestOf(file, digest)) === digest.value;
}
