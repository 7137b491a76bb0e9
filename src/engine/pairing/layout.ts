// Where the evidence is in a drop, which decides which files each piece of evidence may be compared with.
import { groupBy, unique } from '../collections.ts';
import { asMalformed, orUndefined } from '../errors.ts';
import type { Drop } from '../intake/drop.ts';
import type { EvidenceFile } from '../intake/file.ts';
import { foldersAbove } from '../intake/paths.ts';
import { looksLikeTrustFile } from '../trust/read.ts';
import type { Delivery } from './want.ts';

/** READMEs, licences, checksum lists and the like. Evidence is never assumed to be about these unless it names them. */
const ACCOMPANYING = /^(?:readme|licen[cs]e|notice|changelog|sha\d+sums|checksums)\b|\.(?:asc|sig|sha\d+|crl|tsq)$/i;

/**
 * Classifies a drop's files and folders for the pairing. A file's "home" is the smallest folder above it that holds
 * evidence, at any depth.
 */
export class Layout {
  readonly drop: Drop;
  /** The evidence files and their companions, such as receipts. */
  readonly #pieces: ReadonlySet<EvidenceFile>;
  readonly #foldersWithEvidence: ReadonlySet<string>;
  /** The archives that contain evidence, companions or files marked by `markListed`. */
  readonly #wrappers = new Set<EvidenceFile>();
  readonly #held = new Set<EvidenceFile>();
  #byPath: Map<string, EvidenceFile[]> | undefined;

  constructor(drop: Drop, evidence: readonly EvidenceFile[], companions: readonly EvidenceFile[]) {
    this.drop = drop;
    this.#pieces = new Set([...evidence, ...companions]);
    this.#foldersWithEvidence = new Set(evidence.flatMap(({ path }) => foldersAbove(path)));
    this.#wrap(this.#pieces);
  }

  /**
   * Marks files as being in a folder whose contents some evidence lists, so that they are not spare files for others.
   */
  markListed(files: readonly EvidenceFile[]): void {
    for (const file of files) this.#held.add(file);
    this.#wrap(files.filter(({ container }) => container && !this.#held.has(container)));
  }

  isListedFile(file: EvidenceFile): boolean {
    return this.#held.has(file);
  }

  isEvidenceOrCompanion(file: EvidenceFile): boolean {
    return this.#pieces.has(file);
  }

  /** Whether the file is an archive in which evidence, a companion or a listed file arrived. */
  isWrapper(file: EvidenceFile): boolean {
    return this.#wrappers.has(file);
  }

  /**
   * Whether the file is plain content: not evidence, a listed file, a wrapper, a key, a README, a licence or the like.
   */
  async isOrdinary(file: EvidenceFile): Promise<boolean> {
    if (
      this.isEvidenceOrCompanion(file) ||
      this.isListedFile(file) ||
      this.isWrapper(file) ||
      ACCOMPANYING.test(file.name)
    )
      return false;
    return !orUndefined(await file.memo(looksLikeTrustFile).catch(asMalformed));
  }

  /** The smallest folder above a path that holds evidence. Evidence outside it never reports the file as changed. */
  homeOf(path: string): string {
    return foldersAbove(path).find((folder) => this.#foldersWithEvidence.has(folder)) ?? '';
  }

  /**
   * The delivery's folders and all those above them, nearest first. Only files with these homes may be reported as
   * changed.
   */
  homesAround({ folders }: Delivery): string[] {
    return unique(folders.flatMap(foldersAbove)).sort((a, b) => b.length - a.length);
  }

  /** The file at a path, ignoring letter case. An exact match is preferred. */
  fileAt(path: string): EvidenceFile | undefined {
    const files = (this.#byPath ??= groupBy([...this.drop.files, ...this.drop.ignored], (file) =>
      file.path.toLowerCase(),
    )).get(path.toLowerCase());
    return files?.find((file) => file.path === path) ?? files?.[0];
  }

  #wrap(files: Iterable<EvidenceFile>): void {
    for (const file of files)
      for (let outer = file.container; outer; outer = outer.container) this.#wrappers.add(outer);
  }
}

const indexes = new WeakMap<readonly unknown[], Map<string, { item: unknown }[]>>();

/** The items in the smallest folder that holds both `path` and any item. The index is cached for each `items` array. */
export function nearest<T>(items: readonly T[], path: string, pathOf: (item: T) => string): T[] {
  if (items.length < 2) return [...items];
  const index =
    indexes.get(items) ??
    groupBy(
      items.flatMap((item) => foldersAbove(pathOf(item)).map((folder) => ({ folder, item }))),
      ({ folder }) => folder,
    );
  indexes.set(items, index);
  return index.get(foldersAbove(path).find((folder) => index.has(folder)) ?? '')?.map(({ item }) => item as T) ?? [];
}
