// Recovers a square grid of dark (1) and light (-1) cells from a blurred picture of it. The picture is modelled as
// the cells, convolved with a small kernel. Kernel and cells are estimated in turn, starting from the known cells.
import { LeastSquares } from './least-squares.ts';
import { tabulate } from './series.ts';

/** The blur radius, in cells. A grid needs a margin of known cells at least this wide. */
export const BLUR_REACH = 3;

const SPAN = 2 * BLUR_REACH + 1;
const SWEEPS = 24;

export class Deblurrer {
  /** Each cell's estimate, from -1 (surely light) to 1 (surely dark). */
  readonly cells: Float32Array;
  readonly #known: Int8Array;
  readonly #side: number;
  /** The index of each cell that has all its neighbours, and each neighbour's distance from it in the array. */
  readonly #inner: Int32Array;
  readonly #offsets: Int32Array;
  #kernel = new Float32Array(SPAN * SPAN);

  /** `known` holds 1 or -1 for each cell whose colour is certain, and 0 for the others. */
  constructor(known: Int8Array, side: number) {
    this.cells = Float32Array.from(known);
    this.#known = known.slice();
    this.#side = side;
    const square = (span: number, start: number): Int32Array =>
      Int32Array.from(tabulate(span * span, (at) => (Math.floor(at / span) + start) * side + (at % span) + start));
    this.#inner = square(side - 2 * BLUR_REACH, BLUR_REACH);
    this.#offsets = square(SPAN, -BLUR_REACH);
  }

  pin(index: number, dark: boolean): void {
    this.cells[index] = this.#known[index] = dark ? 1 : -1;
  }

  /** Finds the kernel that best turns the present cells into what was seen. */
  learnBlur(seen: Float32Array): void {
    const [cells, offsets] = [this.cells, this.#offsets];
    const fit = new LeastSquares(tabulate(offsets.length, () => 1));
    const terms = new Float32Array(offsets.length);
    for (const at of this.#inner) {
      for (let tap = 0; tap < terms.length; tap++) terms[tap] = cells[at + (offsets[tap] ?? 0)] ?? 0;
      fit.observe(terms, seen[at] ?? 0);
    }
    this.#kernel = Float32Array.from(fit.solve());
  }

  /** What the present cells would look like. */
  predict(): Float32Array {
    const [cells, offsets, kernel] = [this.cells, this.#offsets, this.#kernel];
    const picture = new Float32Array(this.#side ** 2).fill(-kernel.reduce((sum, weight) => sum + weight));
    for (const at of this.#inner) {
      let sum = 0;
      for (let tap = 0; tap < kernel.length; tap++) sum += (kernel[tap] ?? 0) * (cells[at + (offsets[tap] ?? 0)] ?? 0);
      picture[at] = sum;
    }
    return picture;
  }

  /**
   * Moves each unknown cell in turn to the value that best explains what was seen. No cell can be darker than ink or
   * lighter than paper, and that bound restores what the blur erased.
   */
  solve(seen: Float32Array): void {
    const [cells, offsets, kernel] = [this.cells, this.#offsets, this.#kernel];
    const residual = this.predict().map((value, at) => (seen[at] ?? 0) - value);
    const energy = kernel.reduce((sum, weight) => sum + weight * weight, 1e-6);
    const unknown = this.#inner.filter((at) => this.#known[at] === 0);
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      for (const at of unknown) {
        let pull = 0;
        for (let tap = 0; tap < kernel.length; tap++) {
          pull += (kernel[tap] ?? 0) * (residual[at - (offsets[tap] ?? 0)] ?? 0);
        }
        const before = cells[at] ?? 0;
        const change = Math.max(-1, Math.min(1, before + pull / energy)) - before;
        if (change === 0) continue;
        cells[at] = before + change;
        for (let tap = 0; tap < kernel.length; tap++) {
          const affected = at - (offsets[tap] ?? 0);
          residual[affected] = (residual[affected] ?? 0) - change * (kernel[tap] ?? 0);
        }
      }
    }
  }
}
