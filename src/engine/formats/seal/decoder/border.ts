// Finds seals by their border: a thin circle of ink, clear outside, with a broken band just inside.
import { type Arc, findArcs } from '../../../imaging/arcs.ts';
import { type Ellipse, fitEllipse, fromDisc, radiusOf } from '../../../imaging/ellipse.ts';
import type { Point } from '../../../imaging/gray.ts';
import type { Pyramid, Sampler } from '../../../imaging/pyramid.ts';
import { findPeak, mean, median, tabulate } from '../../../imaging/series.ts';
import { BORDER, RING } from '../geometry.ts';
import { type Pose, type Shift, inkSampler, project } from './pose.ts';

/** The outer edge of a border, as the picture shows it. */
export interface Border {
  ellipse: Ellipse;
  inverted: boolean;
}

const MIDDLE = (BORDER.inner + BORDER.outer) / 2;
const RAYS = directions(48);
const TRACK_PROBES = directions(2 * RING.sectors);
/** In pixels. Below this radius, a ring cell is less than two pixels wide. */
const MIN_RADIUS = 40;
const MAX_ARCS = 8192;
const MAX_STRETCH = 5;
/** In grey levels. */
const FAINTEST_LINE = 4;
/** A track changes colour about 64 times on its way round. */
const MIN_CHANGES = 24;

function directions(count: number): Point[] {
  const angles = tabulate(count, (step) => (2 * Math.PI * step) / count);
  return angles.map((angle) => ({ x: Math.cos(angle), y: Math.sin(angle) }));
}

/**
 * Yields borders, the likeliest first, skipping those for which `isSettled` is true. `isSettled` is called anew for
 * each border, so that a seal that has just been read costs no more work.
 */
export function* findBorders(pyramid: Pyramid, isSettled: (ellipse: Ellipse) => boolean): Generator<Border> {
  const given: Border[] = [];
  const isNew = (border: Border): boolean =>
    !isSettled(border.ellipse) && !given.some((other) => isSameBorder(border, other));
  for (const arc of findArcs(pyramid).slice(0, MAX_ARCS)) {
    const ellipse = ellipseOf(arc);
    const guess = ellipse && { ellipse, inverted: arc.bend < 0 };
    const border = guess && isNew(guess) ? refineBorder(pyramid, guess) : undefined;
    if (!border || !isNew(border) || !hasRing(pyramid, border)) continue;
    given.push(border);
    yield border;
  }
}

function isSameBorder(a: Border, b: Border): boolean {
  const isOnBoth = ({ x, y }: Point): boolean => Math.abs(radiusOf(a.ellipse, fromDisc(b.ellipse, x, y)) - 1) < 0.02;
  return a.inverted === b.inverted && RAYS.every(isOnBoth);
}

/** Whether an ellipse is about as large as a seal, and at the same place. */
export function matchesPose(pose: Pose, ellipse: Ellipse): boolean {
  const radiusAt = (x: number, y: number): number => radiusOf(ellipse, project(pose, x, y));
  if (radiusAt(0, 0) > 0.6) return false;
  const { outer } = BORDER;
  const size = mean([radiusAt(outer, 0), radiusAt(0, outer), radiusAt(-outer, 0), radiusAt(0, -outer)]);
  return size > 0.8 && size < 1.6;
}

function isPlausible(ellipse: Ellipse | undefined): ellipse is Ellipse {
  return !!ellipse && ellipse.minor >= MIN_RADIUS && ellipse.major <= MAX_STRETCH * ellipse.minor;
}

function ellipseOf({ points }: Arc): Ellipse | undefined {
  const ellipse = fitEllipse(points);
  if (!isPlausible(ellipse)) return undefined;
  return median(points.map((point) => Math.abs(radiusOf(ellipse, point) - 1))) < 0.035 ? ellipse : undefined;
}

/** A pose that fits the border, but has an arbitrary rotation. */
export function roughPose({ ellipse, inverted }: Border): Pose {
  return { plane: (x, y) => fromDisc(ellipse, x / BORDER.outer, y / BORDER.outer), inverted };
}

/** Measures how far the border's line is from its expected place, along each ray on which it is visible. */
export function borderShifts(ink: Sampler): Shift[] {
  const lines = RAYS.map((toward) => {
    // In half modules, from 5 inside the line to 6 outside.
    const profile = tabulate(23, (step) => ink(toward.x * (MIDDLE - 5 + step / 2), toward.y * (MIDDLE - 5 + step / 2)));
    const at = (distance: number): number => profile[10 + 2 * distance] ?? 0;
    const lineAt = (distance: number): number =>
      at(distance) - (2 * Math.max(at(distance + 1.5), at(distance + 2.5)) + at(distance - 1.5)) / 3;
    const best = findPeak(3, 0.5, lineAt);
    const [before, after] = [lineAt(best.at - 0.5), lineAt(best.at + 0.5)];
    const between = (after - before) / (4 * (2 * best.score - before - after) + 1e-6);
    return { toward, score: best.score, distance: best.at + Math.max(-0.25, Math.min(0.25, between)) };
  });
  const faintest = Math.max(FAINTEST_LINE, median(lines.map(({ score }) => score)) / 4);
  return lines
    .filter(({ score }) => score > faintest)
    .map(({ toward, distance }) => ({
      at: { x: toward.x * MIDDLE, y: toward.y * MIDDLE },
      toward,
      distance,
      weight: 0.1,
    }));
}

/** Refits an ellipse, which was fitted to one arc, to the whole border line. Undefined if there is no such line. */
function refineBorder(pyramid: Pyramid, { ellipse, inverted }: Border): Border | undefined {
  for (const share of [0.3, 0.4, 0.5, 0.55]) {
    const pose = roughPose({ ellipse, inverted });
    const points = borderShifts(inkSampler(pyramid, pose, 0.7)).map(({ toward, distance }) =>
      project(pose, toward.x * (BORDER.outer + distance), toward.y * (BORDER.outer + distance)),
    );
    let fitted: Ellipse | undefined = ellipse;
    for (const tolerance of [3.5, 2.5]) {
      const last: Ellipse = fitted;
      const near = points.filter((point) => Math.abs(radiusOf(last, point) - 1) * BORDER.outer < tolerance);
      fitted = near.length >= share * RAYS.length ? fitEllipse(near) : undefined;
      if (!isPlausible(fitted)) return undefined;
    }
    ellipse = fitted;
  }
  return { ellipse, inverted };
}

function hasRing(pyramid: Pyramid, border: Border): boolean {
  const ink = inkSampler(pyramid, roughPose(border), 1);
  const radius = RING.inner + 1.5 * RING.trackWidth;
  const track = TRACK_PROBES.map(({ x, y }) => ink(x * radius, y * radius));
  const step = Math.max(2 * FAINTEST_LINE, (Math.max(...track) - Math.min(...track)) / 6);
  let [changes, extreme, direction] = [0, track[0] ?? 0, 1];
  for (const value of track) {
    const retreat = (extreme - value) * direction;
    if (retreat > step) [changes, direction] = [changes + 1, -direction];
    if (retreat > step || retreat < 0) extreme = value;
  }
  return changes >= MIN_CHANGES;
}
