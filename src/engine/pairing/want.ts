// What a format asks of the pairing, and what it is told.
import { unique } from '../collections.ts';
import { toHex } from '../encoding/bytes.ts';
import { asMalformed, orUndefined } from '../errors.ts';
import type { EvidenceFile } from '../intake/file.ts';
import { folderOf } from '../intake/paths.ts';
import type { HashName } from '../platform.ts';

/** One piece of evidence, as the pairing sees it. */
export interface Delivery {
  /** Its own files, none of which is a file that it wants. */
  files: ReadonlySet<EvidenceFile>;
  /** Where it lies. A seal may be shown in several places. */
  folders: readonly string[];
  /** It lists the files of a folder of its own, as a bundle does. Another such folder's files are not its own. */
  isList: boolean;
}

/** A file that some evidence is about. */
export interface Want {
  by: Delivery;
  /** For `CoveredFile.role`. */
  role: string;
  /** What the evidence calls the file: a name, or a path. */
  names: readonly string[];
  /** The file that lies just where the evidence says, or null where its folder was supplied without it. */
  place?: EvidenceFile | null | undefined;
  /** One of these two tells the right file. With neither, none can be shown to be it. */
  digest?: Digest | undefined;
  fits?: ((file: EvidenceFile) => Promise<boolean>) | undefined;
  /** Its absence takes nothing from the verdict. */
  isOptional?: boolean;
  /** One of several of a delivery, any of which will do. While all of them are unmet, they count as one. */
  isAlternative?: boolean;
  /** Whether a file that the evidence does not name could have been meant. Without this, none is taken to be. */
  isOfKind?: ((file: EvidenceFile) => Promise<boolean> | boolean) | undefined;
}

export interface Digest {
  /** Wants that hash alike must give the same function. Undefined for a file that has no such digest. */
  of: (file: EvidenceFile) => Promise<string | undefined>;
  readonly value: string;
  size?: number;
}

export interface Pair {
  matches: EvidenceFile[];
  differs: EvidenceFile[];
  /** What differs was paired only as the sole spare file, so it may be another file altogether. */
  isGuess: boolean;
  /** Files that may be changed copies of it, and may be something else. */
  doubts: { file: EvidenceFile; reason: 'namesake' | 'ambiguous' }[];
}

/** In hex. */
export const DIGESTS: Record<HashName, Digest['of']> = {
  'SHA-256': (file) => file.digest('SHA-256').then(toHex),
  'SHA-384': (file) => file.digest('SHA-384').then(toHex),
  'SHA-512': (file) => file.digest('SHA-512').then(toHex),
};

/** `evidence` are those of its files that say where it lies. */
export function newDelivery(evidence: readonly EvidenceFile[], isList = false, files = evidence): Delivery {
  return { files: new Set(files), folders: unique(evidence.map(({ path }) => folderOf(path))), isList };
}

/** A damaged file has none, so it matches nothing. */
export async function digestOf(file: EvidenceFile, { of }: Pick<Digest, 'of'>): Promise<string | undefined> {
  return orUndefined(await of(file).catch(asMalformed));
}

export async function isWanted({ digest, fits }: Want, file: EvidenceFile): Promise<boolean> {
  if (!digest) return fits ? fits(file) : false;
  return (digest.size ?? file.size) === file.size && (await digestOf(file, digest)) === digest.value;
}
