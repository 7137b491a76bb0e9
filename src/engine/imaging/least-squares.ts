/** Finds the coefficients that best give each observed value as a weighted sum of its terms. */
export class LeastSquares {
  readonly #size: number;
  /** The upper triangle of the normal equations, each row ending in its right-hand side. */
  readonly #rows: Float64Array[];

  /** Takes one ridge penalty for each coefficient: how strongly it is pulled toward zero. */
  constructor(regularisation: readonly number[]) {
    this.#size = regularisation.length;
    this.#rows = regularisation.map((value, index) => new Float64Array(this.#size + 1).fill(value, index, index + 1));
  }

  observe(terms: ArrayLike<number>, value: number, weight = 1): void {
    const size = this.#size;
    for (let i = 0; i < size; i++) {
      const row = this.#rows[i];
      const factor = weight * (terms[i] ?? 0);
      if (!row || factor === 0) continue;
      for (let j = i; j < size; j++) row[j] = (row[j] ?? 0) + factor * (terms[j] ?? 0);
      row[size] = (row[size] ?? 0) + factor * value;
    }
  }

  /** Gaussian elimination. The equations are symmetric and positive definite, so they need no pivoting. */
  solve(): number[] {
    const size = this.#size;
    const rows = this.#rows.map((row) => row.slice());
    for (const [i, pivot] of rows.entries()) {
      for (const [k, row] of rows.entries()) {
        if (k <= i) continue;
        const factor = (pivot[k] ?? 0) / (pivot[i] ?? 0);
        for (let j = k; j <= size; j++) row[j] = (row[j] ?? 0) - factor * (pivot[j] ?? 0);
      }
    }
    const solution = new Array<number>(size).fill(0);
    for (const [i, row] of [...rows.entries()].reverse()) {
      solution[i] = ((row[size] ?? 0) - dot(solution, row)) / (row[i] ?? 0);
    }
    return solution;
  }
}

/** The dot product, over the length of `a`. */
export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += (a[index] ?? 0) * (b[index] ?? 0);
  return sum;
}
