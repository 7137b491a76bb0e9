// Where the evidence lies in a drop, and so which files are whose.
import { groupBy, unique } from '../collections.ts';
import { asMalformed, orUndefined } from '../errors.ts';
import type { Drop } from '../intake/drop.ts';
import type { EvidenceFile } from '../intake/file.ts';
import { foldersAbove } from '../intake/paths.ts';
import { looksLikeTrustFile } from '../trust/read.ts';
import type { Delivery } from './want.ts';

/** Files that come with others, and that no evidence is taken to be about unless it names them. */
const ACCOMPANYING = /^(?:readme|licen[cs]e|notice|changelog|sha\d+sums|checksums)\b|\.(?:asc|sig|sha\d+|crl|tsq)$/i;

export class Layout {
  readonly drop: Drop;
  /** Evidence, and what is filed with it or apart from it, such as receipts. */
  readonly #pieces: ReadonlySet<EvidenceFile>;
  readonly #foldersWithEvidence: ReadonlySet<string>;
  /** The archives in which pieces came. */
  readonly #wrappers = new Set<EvidenceFile>();
  readonly #held = new Set<EvidenceFile>();
  #byPath: Map<string, EvidenceFile[]> | undefined;

  constructor(drop: Drop, evidence: readonly EvidenceFile[], companions: readonly EvidenceFile[]) {
    this.drop = drop;
    this.#pieces = new Set([...evidence, ...companions]);
    this.#foldersWithEvidence = new Set(evidence.flatMap(({ path }) => foldersAbove(path)));
    this.#wrap(this.#pieces);
  }

  /** Marks files as lying in a folder that some evidence lists. */
  hold(files: readonly EvidenceFile[]): void {
    for (const file of files) this.#held.add(file);
    this.#wrap(files.filter(({ container }) => container && !this.#held.has(container)));
  }

  isHeld(file: EvidenceFile): boolean {
    return this.#held.has(file);
  }

  isPiece(file: EvidenceFile): boolean {
    return this.#pieces.has(file);
  }

  isWrapper(file: EvidenceFile): boolean {
    return this.#wrappers.has(file);
  }

  /** Whether it is neither evidence, nor a key, README, licence or checksum list. */
  async isOrdinary(file: EvidenceFile): Promise<boolean> {
    if (this.isPiece(file) || this.isHeld(file) || this.isWrapper(file) || ACCOMPANYING.test(file.name)) return false;
    return !orUndefined(await file.memo(looksLikeTrustFile).catch(asMalformed));
  }

  /** The smallest folder above a path that holds evidence. For evidence outside that folder, the file never differs. */
  homeOf(path: string): string {
    return foldersAbove(path).find((folder) => this.#foldersWithEvidence.has(folder)) ?? '';
  }

  /** The homes of the files that may differ for a delivery, the nearest first. */
  homesAround({ folders }: Delivery): string[] {
    return unique(folders.flatMap(foldersAbove)).sort((a, b) => b.length - a.length);
  }

  /** In any letter case, the given one first. */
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

/** The items in the smallest folder that also holds `path`. Asking again about the same list is quick. */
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
