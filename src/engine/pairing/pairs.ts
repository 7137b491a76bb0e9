// What has been paired so far, and what is left over.
import { filterConcurrently, groupBy } from '../collections.ts';
import type { EvidenceFile } from '../intake/file.ts';
import type { Layout } from './layout.ts';
import type { Delivery, Pair, Want } from './want.ts';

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

  of(want: Want): Pair {
    const pair = this.#pairs.get(want) ?? { matches: [], differs: [], isGuess: false, doubts: [] };
    this.#pairs.set(want, pair);
    return pair;
  }

  /** A copy elsewhere does not fill a gap in a folder that was supplied. */
  isAbsent(want: Want): boolean {
    const { matches, differs } = this.of(want);
    return want.place === null || matches.length + differs.length === 0;
  }

  add(want: Want, file: EvidenceFile, fits: boolean): void {
    this.of(want)[fits ? 'matches' : 'differs'].push(file);
    this.#paired.add(file);
    if (!fits) this.#differing.add(file);
  }

  differs(file: EvidenceFile): boolean {
    return this.#differing.has(file);
  }

  /** Whether some evidence has it, or an archive around it, for one of its files. */
  isTaken(file: EvidenceFile | undefined): boolean {
    return !!file && (this.#paired.has(file) || this.layout.isHeld(file) || this.isTaken(file.container));
  }

  /** The ordinary files at home in a folder that nothing has taken. An archive is one file, unless evidence came in it. */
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

  async sparesAround(delivery: Delivery): Promise<EvidenceFile[]> {
    return (await Promise.all(this.layout.homesAround(delivery).map((home) => this.sparesIn(home)))).flat();
  }
}
