// Derives a pose from a border. The ellipse leaves three unknowns: where perspective has moved the circle's centre (two
// numbers), and the rotation. The barcode's square determines them, and its finder patterns show which way is up.
import { fromDisc } from '../../../imaging/ellipse.ts';
import type { Point } from '../../../imaging/gray.ts';
import type { Pyramid, Sampler } from '../../../imaging/pyramid.ts';
import { findPeak, hillClimb, mean, tabulate } from '../../../imaging/series.ts';
import { BARCODE, BORDER } from '../geometry.ts';
import { type Border, borderShifts } from './border.ts';
import { type Pose, type Shift, adjust, inkSampler, shiftsOf } from './pose.ts';
import { middleOf } from './qr-grid.ts';
import { ALIGNMENTS, FINDERS, FINDER_RINGS, FIXED, type Landmark } from './qr-layout.ts';

const QUARTER = Math.PI / 2;
const HALF_SIDE = BARCODE.modules / 2;
/** How far perspective can move the centre, and the step of the search, as shares of the radius. */
const CENTRE_SEARCH = { reach: 0.25, step: 0.0625 };
const TURN_STEP = QUARTER / 16;
/** The correlation with its pattern that a landmark must reach. */
const MIN_MATCH = 0.45;
/** The modules that are always dark, and those that are always light. */
const FIXED_PROBES = [1, -1].map((colour) =>
  [...FIXED.keys()].filter((module) => FIXED[module] === colour).map(middleOf),
);

/** Pairs of points along the barcode's edge, one just inside it and one in the clear zone. */
const EDGE_PROBES = tabulate(48, (index) => {
  const along = ((index >> 2) - 5.5) * 5.4;
  const probe = (out: number): Point => rotate({ x: along, y: HALF_SIDE + out }, index * QUARTER);
  return { inside: probe(-1.8), outside: probe(1.8) };
});

function rotate({ x, y }: Point, angle: number): Point {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return { x: x * cos - y * sin, y: x * sin + y * cos };
}

/** The perspective that keeps the border in place, after a turn, and takes the centre to (a, b) of the unit disc. */
export function poseWithin({ ellipse, inverted }: Border, [turn = 0, a = 0, b = 0]: readonly number[]): Pose {
  const [cos, sin] = [Math.cos(turn) / BORDER.outer, Math.sin(turn) / BORDER.outer];
  const shrink = Math.sqrt(1 - a * a - b * b);
  const plane = (x: number, y: number): Point => {
    const u = x * cos - y * sin;
    const v = x * sin + y * cos;
    const along = a * u + b * v;
    const pull = 1 + along / (1 + shrink);
    return fromDisc(ellipse, (shrink * u + a * pull) / (1 + along), (shrink * v + b * pull) / (1 + along));
  };
  return { plane, inverted };
}

/** Finds the pose of the barcode inside a border. It may be mirrored. Undefined if there is no barcode. */
export function lockOn(pyramid: Pyramid, border: Border): Pose | undefined {
  const [turn = 0, a = 0, b = 0] = findSquare(pyramid, border);
  const ink = inkSampler(pyramid, poseWithin(border, [turn, a, b]), 0.7);
  const offset = HALF_SIDE - 3.5;
  const corners = tabulate(4, (quarter) => {
    const at = rotate({ x: offset, y: offset }, quarter * QUARTER);
    return findLandmark(ink, { at, rings: FINDER_RINGS }, 3).match;
  });
  const [, , secondBest = 0] = corners.toSorted((first, second) => first - second);
  if (secondBest < MIN_MATCH) return undefined;
  const poseAt = (quarters: number): Pose => refine(pyramid, poseWithin(border, [turn + QUARTER * quarters, a, b]));
  // The corner with no finder pattern is the bottom right. A corner whose pattern is damaged looks the same, so confirm
  // the guess against the other fixed modules.
  const guess = corners.indexOf(Math.min(...corners));
  const pose = poseAt(guess);
  const error = quarterTurnsOff(inkSampler(pyramid, pose, 0.7));
  return error === 0 ? pose : poseAt(guess + error);
}

/** Returns the number of quarter turns that gives the most contrast between the fixed dark and fixed light modules. */
function quarterTurnsOff(ink: Sampler): number {
  const contrasts = tabulate(4, (quarters) => {
    const [dark = 0, light = 0] = FIXED_PROBES.map((probes) =>
      mean(probes.map((probe) => rotate(probe, quarters * QUARTER)).map(({ x, y }) => ink(x, y))),
    );
    return dark - light;
  });
  return contrasts.indexOf(Math.max(...contrasts));
}

function findSquare(pyramid: Pyramid, border: Border): readonly number[] {
  const edgeStrength = (parameters: readonly number[]): number => {
    const ink = inkSampler(pyramid, poseWithin(border, parameters), 3.5);
    let sum = 0;
    for (const { inside, outside } of EDGE_PROBES) sum += ink(inside.x, inside.y) - ink(outside.x, outside.y);
    return sum;
  };
  const { reach, step } = CENTRE_SEARCH;
  const centres = tabulate((2 * reach) / step + 1, (index) => index * step - reach);
  const starts = centres.flatMap((a) =>
    centres
      .filter((b) => Math.hypot(a, b) <= reach)
      .map((b) => ({ a, b, ...findPeak(QUARTER / 2, TURN_STEP, (turn) => edgeStrength([turn, a, b])) })),
  );
  const [best] = starts
    .sort((first, second) => second.score - first.score)
    .slice(0, 4)
    .map(({ at, a, b }) => hillClimb([at, a, b], [TURN_STEP / 2, step / 2, step / 2], edgeStrength))
    .sort((first, second) => second.score - first.score);
  return best?.parameters ?? [];
}

/** Fits a pose that is accurate to within a few modules to the finder and alignment patterns and the border. */
export function refine(pyramid: Pyramid, start: Pose): Pose {
  const passes: [Landmark[], number][] = [
    [FINDERS, 3],
    [[...FINDERS, ...ALIGNMENTS], 1.5],
  ];
  return passes.reduce((pose, [landmarks, reach]) => {
    const ink = inkSampler(pyramid, pose, 0.7);
    return adjust(pose, [...landmarkShifts(ink, landmarks, reach), ...borderShifts(ink)]);
  }, start);
}

/** Measures each landmark's shift, for those found within `reach` modules of their expected place. */
export function landmarkShifts(ink: Sampler, landmarks: readonly Landmark[], reach: number): Shift[] {
  return landmarks.flatMap((landmark) => {
    const { by, match } = findLandmark(ink, landmark, reach);
    return match < MIN_MATCH ? [] : shiftsOf(landmark.at, by, (match * landmark.rings.length) ** 2 / 10);
  });
}

/** Where near its expected place a pattern matches best, and how well. */
function findLandmark(ink: Sampler, { at, rings }: Landmark, reach: number): { by: Point; match: number } {
  const span = 2 * rings.length - 1;
  const places = tabulate(span * span, (index) => ({
    x: (index % span) - (span - 1) / 2,
    y: Math.floor(index / span) - (span - 1) / 2,
  }));
  const colours = places.map(({ x, y }) => rings[Math.max(Math.abs(x), Math.abs(y))] ?? 0);
  const level = mean(colours);
  const pattern = places.map((place, index) => ({ ...place, weight: (colours[index] ?? 0) - level }));
  const matchAt = ([right = 0, down = 0]: readonly number[]): number => {
    let [sum, squares, product] = [0, 0, 0];
    for (const { x, y, weight } of pattern) {
      const value = ink(at.x + right + x, at.y + down + y);
      sum += value;
      squares += value * value;
      product += value * weight;
    }
    return product / Math.sqrt((squares * pattern.length - sum * sum + 1) * (1 - level * level));
  };
  const row = findPeak(reach, 0.75, (y) => findPeak(reach, 0.75, (x) => matchAt([x, y])).score);
  const column = findPeak(reach, 0.75, (x) => matchAt([x, row.at]));
  const { parameters, score } = hillClimb([column.at, row.at], [0.3, 0.3], matchAt);
  const [x = 0, y = 0] = parameters;
  return { by: { x, y }, match: score };
}
