// What has been paired so far, and what is left over.
import { filterConcurrently, groupBy } from '../collections.ts';
import type { EvidenceFile } from '../intake/file.ts';
import type { Layout } from './layout.ts';
import type { Delivery, Pair, Want } from './want.ts';

/** The pairing's results. Each format receives this in `check`. */
export class Pairs {
  readonly layout: Layout;
  readonly #pairs = new Map<Want, Pair>();
  readonly #paired = new Set<EvidenceFile>();
  readonly #differing = new Set<EvidenceFile>();
  #byHome: Map<string, EvidenceFile[]> | undefined;
  readonly #ordinary = new Map<string, Promise<EvidenceFile[]>>();

  constructor(layout: Layout) {
    this.layout = layout;
  }

  /** The files that were found for a want. The pairing steps add to the object that this returns. */
  of(want: Want): Pair {
    const pair = this.#pairs.get(want) ?? { matches: [], differs: [], isGuess: false, doubts: [] };
    this.#pairs.set(want, pair);
    return pair;
  }

  /**
   * Whether the wanted file is missing. A file missing from a supplied folder stays so, even if a copy is elsewhere.
   */
  isAbsent(want: Want): boolean {
    const { matches, differs } = this.of(want);
    return want.place === null || matches.length + differs.length === 0;
  }

  /** Records that a file matches a want, or that it differs if `fits` is false. */
  add(want: Want, file: EvidenceFile, fits: boolean): void {
    this.of(want)[fits ? 'matches' : 'differs'].push(file);
    this.#paired.add(file);
    if (!fits) this.#differing.add(file);
  }

  differs(file: EvidenceFile): boolean {
    return this.#differing.has(file);
  }

  /** Whether the file, or an archive that contains it, is already paired with or listed by some evidence. */
  isTaken(file: EvidenceFile | undefined): boolean {
    return !!file && (this.#paired.has(file) || this.layout.isListedFile(file) || this.isTaken(file.container));
  }

  /**
   * The spare (ordinary and unpaired) files with this home. An archive counts as one file, unless evidence came in it.
   */
  async sparesIn(home: string): Promise<EvidenceFile[]> {
    const { layout } = this;
    this.#byHome ??= groupBy(
      layout.drop.candidates.filter(
        (file) => !this.isTaken(file) && (!file.container || layout.isWrapper(file.container)),
      ),
      ({ path }) => layout.homeOf(path),
    );
    const files = this.#byHome.get(home) ?? [];
    const ordinary = this.#ordinary.get(home) ?? filterConcurrently(files, (file) => layout.isOrdinary(file));
    this.#ordinary.set(home, ordinary);
    return (await ordinary).filter((file) => !this.isTaken(file));
  }

  /** The spare files whose home is one of the delivery's folders or a folder above them, nearest first. */
  async sparesAround(delivery: Delivery): Promise<EvidenceFile[]> {
    return (await Promise.all(this.layout.homesAround(delivery).map((home) => this.sparesIn(home)))).flat();
  }
}
