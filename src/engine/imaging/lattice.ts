// Measures how far a grid of dark and light cells has moved along its rows, without knowing any cell's colour. Colour
// changes only between cells, so the edges near a cell give its movement modulo one cell.
import { tabulate } from './series.ts';

/** For each cell, those beside it. */
export type Neighbours = readonly (readonly number[])[];

export interface Phase {
  /** In cells, from -0.5 to 0.5. */
  offset: number;
  /** How well the edges nearby agree, from 0 to 1. */
  clarity: number;
}

/** Samples per cell. */
const STEPS = 4;
const ANGLES = tabulate(STEPS, (step) => (2 * Math.PI * (step + 0.5)) / STEPS);
const [COS, SIN] = [ANGLES.map(Math.cos), ANGLES.map(Math.sin)];
/** How many times each cell's sums are pooled with its neighbours'. More would smooth away a steep stretch. */
const SPREADS = 2;
const RANKS = 64;

/** `inkAt` samples along a cell's row, from -0.5 where the cell should begin to 0.5 where it should end. */
export function measurePhases(neighbours: Neighbours, inkAt: (cell: number, along: number) => number): Phase[] {
  // Take a circular mean: each change of ink is a vector whose angle is its position within the cell.
  let sums = neighbours.map((_, cell) => {
    const sum = { length: 1e-6, cos: 0, sin: 0 };
    for (let step = 0, before = inkAt(cell, -0.5); step < STEPS; step++) {
      const after = inkAt(cell, (step + 1) / STEPS - 0.5);
      const length = (after - before) ** 2;
      sum.length += length;
      sum.cos += length * (COS[step] ?? 0);
      sum.sin += length * (SIN[step] ?? 0);
      before = after;
    }
    return sum;
  });
  for (let pass = 0; pass < SPREADS; pass++) {
    sums = sums.map(({ length, cos, sin }, cell, last) => {
      for (const other of neighbours[cell] ?? []) {
        length += last[other]?.length ?? 0;
        cos += last[other]?.cos ?? 0;
        sin += last[other]?.sin ?? 0;
      }
      return { length, cos, sin };
    });
  }
  return sums.map(({ length, cos, sin }) => ({
    offset: Math.atan2(sin, cos) / (2 * Math.PI),
    clarity: Math.sqrt(cos * cos + sin * sin) / length,
  }));
}

/**
 * Phase unwrapping: adds a whole number of cells to each offset, to bring it near a neighbour's. Starts from `seeds`
 * (cells, each with its rough offset) and takes the most reliable step first, so that it goes around a damaged area and
 * not through it.
 */
export function unwrap(neighbours: Neighbours, phases: readonly Phase[], seeds: [number, number][]): number[] {
  const offsets = phases.map(() => NaN);
  const waiting = [...tabulate(RANKS, (): [number, number][] => []), [...seeds]];
  for (let rank = RANKS; rank >= 0;) {
    const [cell = -1, rough = 0] = waiting[rank]?.shift() ?? [];
    const phase = phases[cell];
    if (!phase) rank--;
    if (!phase || !Number.isNaN(offsets[cell])) continue;
    const offset = (offsets[cell] = phase.offset + Math.round(rough - phase.offset));
    for (const other of neighbours[cell] ?? []) {
      const next = phases[other];
      if (!next || !Number.isNaN(offsets[other])) continue;
      const jump = Math.abs(next.offset - offset - Math.round(next.offset - offset));
      const sureness = Math.floor(RANKS * Math.min(phase.clarity, next.clarity) * (1 - 2 * jump));
      waiting[sureness]?.push([other, offset]);
      rank = Math.max(rank, sureness);
    }
  }
  return offsets;
}
