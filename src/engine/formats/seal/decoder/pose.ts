// Where a seal lies in a picture: the map from its own coordinates, in modules, to pixels.
import type { Point } from '../../../imaging/gray.ts';
import { LeastSquares } from '../../../imaging/least-squares.ts';
import { type Pyramid, type Sampler, samplerOf } from '../../../imaging/pyramid.ts';
import { tabulate } from '../../../imaging/series.ts';
import { BARCODE, BORDER } from '../geometry.ts';

export interface Pose {
  /** The perspective map of a flat seal. */
  plane: (x: number, y: number) => Point;
  /** What curled paper and a lens add: a cubic displacement, as ten coefficients for x and then ten for y. */
  bend?: readonly number[];
  /** Light ink on a dark ground. */
  inverted: boolean;
}

/** A measurement: the seal's point `at` is actually `distance` modules away, along the unit vector `toward`. */
export interface Shift {
  at: Point;
  toward: Point;
  distance: number;
  weight: number;
}

const OUTLINE_POINTS = 48;
/** Higher powers are regularised more strongly, so that a few bad measurements cannot fold the seal over. */
const REGULARISATION = [1e-4, 1e-4, 1e-4, 0.02, 0.02, 0.02, 0.5, 0.5, 0.5, 0.5];
const UNIT = BARCODE.modules / 2;

function termsAt({ x, y }: Point): number[] {
  const [u, v] = [x / UNIT, y / UNIT];
  return [1, u, v, u * u, u * v, v * v, u * u * u, u * u * v, u * v * v, v * v * v];
}

/** Evaluates the polynomial of `termsAt` in Horner's form, for speed: this runs for every sample. */
function cubic(k: readonly number[], at: number, u: number, v: number): number {
  const inU = (k[at + 1] ?? 0) + u * ((k[at + 3] ?? 0) + u * (k[at + 6] ?? 0) + v * (k[at + 7] ?? 0));
  const inV = (k[at + 2] ?? 0) + v * ((k[at + 5] ?? 0) + u * (k[at + 8] ?? 0) + v * (k[at + 9] ?? 0));
  return (k[at] ?? 0) + u * inU + v * inV + u * v * (k[at + 4] ?? 0);
}

export function project({ plane, bend }: Pose, x: number, y: number): Point {
  if (!bend) return plane(x, y);
  return plane(x + cubic(bend, 0, x / UNIT, y / UNIT), y + cubic(bend, REGULARISATION.length, x / UNIT, y / UNIT));
}

/** Splits a displacement into two shifts, one along each axis. */
export function shiftsOf(at: Point, by: Point, weight: number): Shift[] {
  return [
    { at, toward: { x: 1, y: 0 }, distance: by.x, weight },
    { at, toward: { x: 0, y: 1 }, distance: by.y, weight },
  ];
}

/** Returns the pose that best fits the shifts. Outliers are given less weight. */
export function adjust(pose: Pose, shifts: readonly Shift[]): Pose {
  const rows = shifts.map(({ at, toward }) => [toward.x, toward.y].flatMap((k) => termsAt(at).map((term) => k * term)));
  let change: number[] | undefined;
  for (let pass = 0; pass < 3; pass++) {
    const fit = new LeastSquares([...REGULARISATION, ...REGULARISATION]);
    for (const [index, { distance, weight }] of shifts.entries()) {
      const row = rows[index] ?? [];
      const miss = change?.reduce((left, k, term) => left - k * (row[term] ?? 0), distance) ?? 0;
      fit.observe(row, distance, weight / (1 + (miss / 0.4) ** 2));
    }
    change = fit.solve();
  }
  return { ...pose, bend: change?.map((k, term) => k + (pose.bend?.[term] ?? 0)) };
}

/** Pixels per module, in the direction in which the seal is narrowest. */
export function scaleOf({ plane }: Pose): number {
  const centre = plane(0, 0);
  const diagonal = Math.SQRT1_2;
  const steps = [plane(1, 0), plane(0, 1), plane(diagonal, diagonal), plane(diagonal, -diagonal)];
  return Math.min(...steps.map(({ x, y }) => Math.hypot(x - centre.x, y - centre.y)));
}

export function outlineOf(pose: Pose): Point[] {
  return tabulate(OUTLINE_POINTS, (step) => {
    const angle = (2 * Math.PI * step) / OUTLINE_POINTS;
    return project(pose, BORDER.outer * Math.cos(angle), BORDER.outer * Math.sin(angle));
  });
}

/** How much ink there is at each point of the seal, from 0 to 255, averaged over at most `grain` modules. */
export function inkSampler(pyramid: Pyramid, pose: Pose, grain: number): Sampler {
  const brightness = samplerOf(pyramid, scaleOf(pose) * grain);
  return (x, y) => {
    const point = project(pose, x, y);
    const value = brightness(point.x, point.y);
    return pose.inverted ? value : 255 - value;
  };
}

/** The pose of the same seal seen in a mirror that lies along the diagonal through its top left finder pattern. */
export function mirror(pose: Pose): Pose {
  return { plane: (x, y) => project(pose, y, x), inverted: pose.inverted };
}
