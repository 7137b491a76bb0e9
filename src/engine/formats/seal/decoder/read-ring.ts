// Reads the ring that lies at a pose. Nothing here knows which id to expect.
import { contains } from '../../../imaging/gray.ts';
import type { Pyramid } from '../../../imaging/pyramid.ts';
import { tabulate } from '../../../imaging/series.ts';
import { RING, packBits, ringPoint } from '../geometry.ts';
import { decodeRing } from '../ring.ts';
import { contrastOf } from './contrast.ts';
import { doubtfulBytes } from './doubts.ts';
import { type Pose, inkSampler, project } from './pose.ts';

export interface Ring {
  id: string | undefined;
  /** The cells as they were read, before error correction, packed into bytes. */
  cells: Uint8Array;
}

/** Together these reach 13 cells to either side. A run of 27 cells of one colour is too rare to matter. */
const LIGHT_STEPS = [1, 3, 9];
const SURE = 0.4;

/** Several points of each cell, so that a speck in its middle does not decide its colour. */
const CELL_PROBES = tabulate(RING.cells, (cell) => [
  ringPoint(cell, 0.5, 0.5),
  ...[0.3, 0.7].flatMap((along) => [0.25, 0.75].map((across) => ringPoint(cell, along, across))),
]);

export function readRing(pyramid: Pyramid, pose: Pose): Ring {
  const bits = readCells(pyramid, pose);
  const cells = packBits(bits.map((bit) => bit > 0));
  return { id: decodeRing(cells, doubtfulBytes(bits, SURE)), cells };
}

/** Each cell from -1 (surely light) to 1 (surely dark). */
export function readCells(pyramid: Pyramid, pose: Pose): number[] {
  const ink = inkSampler(pyramid, pose, 1);
  const values = CELL_PROBES.map((probes) => probes.reduce((sum, { x, y }) => sum + ink(x, y), 0) / probes.length);
  // Estimate the local dark and light levels by morphological closing and opening. The minimum of the local maxima
  // carries the ink's level across light cells, and keeps the edge of a shadow in place.
  const dark = slidingExtreme(slidingExtreme(values, 1), -1);
  const light = slidingExtreme(slidingExtreme(values, -1), 1);
  const { faintest } = contrastOf(ink);
  return values.map((value, cell) => {
    const { x, y } = CELL_PROBES[cell]?.[0] ?? { x: NaN, y: NaN };
    if (!contains(pyramid[0], project(pose, x, y))) return 0;
    const ground = light[cell] ?? 0;
    const range = (dark[cell] ?? 0) - ground;
    return range < faintest ? 0 : (2 * (value - ground)) / range - 1;
  });
}

/** The maximum (`sign` 1) or minimum (-1) over a sliding window around the ring. */
function slidingExtreme(values: readonly number[], sign: 1 | -1): readonly number[] {
  return LIGHT_STEPS.reduce(
    (last, step) =>
      last.map((value, cell) => {
        const [before, after] = [last[(cell + RING.cells - step) % RING.cells], last[(cell + step) % RING.cells]];
        return sign * Math.max(sign * value, sign * (before ?? 0), sign * (after ?? 0));
      }),
    values,
  );
}
