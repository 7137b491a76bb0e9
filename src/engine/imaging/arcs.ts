// Finds the long, smoothly bending edges of a picture, at every size: the places where there may be a circle.
import { viewOf } from '../encoding/bytes.ts';
import type { Gray, Point } from './gray.ts';
import { type Pyramid, SMALL_PICTURE } from './pyramid.ts';

export interface Arc {
  /** In the pixels of the whole picture. */
  points: Point[];
  /** How far it turns, in radians. Positive if the inside of the curve is darker than the outside. */
  bend: number;
}

const MIN_SIDE = 40;
/** Each block of 2^3 by 2^3 pixels has one threshold. */
const BLOCK_LEVELS = 3;
/** Grey levels below its surroundings at which a pixel is dark. It keeps noise from making edges. */
const MARGIN = 6;
/** An edge is measured once in this many steps along it. */
const STRIDE = 8;
const MIN_POINTS = 12;
const SHARPEST_TURN = 0.75;
const MIN_BEND = 1.8;

const EACH_BYTE = 0x01010101;
const [LIGHT, DARK, TRACED] = [0, 1, 2];

/** Returns the arcs, those that turn furthest first. */
export function findArcs(pyramid: Pyramid): Arc[] {
  const arcs: Arc[] = [];
  for (const [index, level] of [...pyramid.entries()].reverse()) {
    const blocks = pyramid[index + BLOCK_LEVELS];
    if (!blocks || Math.min(level.width, level.height) < MIN_SIDE) continue;
    if (index === 0 && level.data.length > SMALL_PICTURE) continue;
    const scale = 1 << index;
    for (const edge of traceEdges(darkPixels(level, blocks), level.width)) {
      const points = edge.map((at) => ({ x: (at % level.width) * scale, y: ((at / level.width) | 0) * scale }));
      for (const arc of smoothParts(points)) arcs.push(arc);
    }
  }
  return arcs.sort((a, b) => Math.abs(b.bend) - Math.abs(a.bend));
}

/** Thresholds a picture to `DARK` and `LIGHT`. The outermost pixels are made light, so that every edge is closed. */
function darkPixels({ width, height, data }: Gray, blocks: Gray): Uint8Array {
  const dark = new Uint8Array(data.length);
  const [from, to] = [viewOf(data), viewOf(dark)];
  const thresholds = new Int32Array(blocks.width + 1);
  for (let row = 1; row < height - 1; row++) {
    if (row === 1 || row % 2 ** BLOCK_LEVELS === 0) fillThresholds(thresholds, blocks, row >> BLOCK_LEVELS);
    const start = row * width;
    // Compare four 7-bit pixels at once. After the subtraction, each byte's top bit is still set only if the threshold
    // is at least the pixel.
    for (let column = 0; column + 4 <= width; column += 4) {
      const four = (from.getInt32(start + column, true) >> 1) & 0x7f7f7f7f;
      to.setInt32(start + column, (((thresholds[column >> BLOCK_LEVELS] ?? 0) - four) >> 7) & EACH_BYTE, true);
    }
    dark[start] = dark[start + width - 1] = LIGHT;
  }
  return dark;
}

/** For one row of blocks: the mean of each block and its eight neighbours, less the margin, in each byte of a word. */
function fillThresholds(thresholds: Int32Array, { width, height, data }: Gray, row: number): void {
  const start = (index: number): number => Math.max(0, Math.min(index, height - 1)) * width;
  const [above, level, below] = [start(row - 1), start(row), start(row + 1)];
  let [middle, right] = [0, 0];
  for (let block = -2; block <= width; block++) {
    const next = Math.max(0, Math.min(block + 1, width - 1));
    const left = middle;
    middle = right;
    right = (data[above + next] ?? 0) + (data[level + next] ?? 0) + (data[below + next] ?? 0);
    const threshold = ((left + middle + right) / 9 - MARGIN) >> 1;
    if (block >= 0) thresholds[block] = Math.imul(0x80 + Math.max(-1, threshold), EACH_BYTE);
  }
}

/** Each long boundary between dark and light, walked once with the dark on the right, as pixel corners. */
function traceEdges(pixels: Uint8Array, width: number): number[][] {
  const edges: number[][] = [];
  // For the headings up, right, down and left: the step, and the pixel ahead on the left of a corner.
  const steps = Int32Array.of(-width, 1, width, -1);
  const aheadLeft = Int32Array.of(-width - 1, -width, 0, -1);
  const edge: number[] = [];
  // A useful arc spans many rows, so scanning a few rows is enough to hit it.
  for (let rowStart = width; rowStart < pixels.length; rowStart += 2 * STRIDE * width) {
    for (let first = rowStart + 1; first < rowStart + width; first++) {
      if (pixels[first] !== DARK || pixels[first - 1] !== LIGHT) continue;
      let [corner, heading, walked, count] = [first + width, 0, 0, 0];
      do {
        if (walked++ % STRIDE === 0) edge[count++] = corner;
        corner += steps[heading] ?? 0;
        if (heading === 0) pixels[corner] = TRACED;
        if (pixels[corner + (aheadLeft[heading] ?? 0)] !== LIGHT) heading = (heading + 3) & 3;
        else if (pixels[corner + (aheadLeft[(heading + 1) & 3] ?? 0)] === LIGHT) heading = (heading + 1) & 3;
      } while (corner !== first + width || heading !== 0);
      if (count >= MIN_POINTS) edges.push(edge.slice(0, count));
    }
  }
  return edges;
}

/** Cuts a closed edge at its corners, and keeps the parts that bend far one way. */
function smoothParts(edge: readonly Point[]): Arc[] {
  const turns = edge.map((here, index) => {
    const before = edge[(index || edge.length) - 1] ?? here;
    const after = edge[(index + 1) % edge.length] ?? here;
    const [inX, inY, outX, outY] = [here.x - before.x, here.y - before.y, after.x - here.x, after.y - here.y];
    const [cross, along] = [inX * outY - inY * outX, inX * outX + inY * outY];
    // The tangent of a gentle turn is near enough to its angle.
    return Math.abs(cross) < SHARPEST_TURN * along ? cross / along : undefined;
  });
  const arcs: Arc[] = [];
  const firstCorner = turns.indexOf(undefined);
  let points: Point[] = [];
  let bend = 0;
  for (let step = 1; step <= edge.length; step++) {
    const index = (firstCorner + step) % edge.length;
    const [point, turn] = [edge[index], turns[index]];
    if (point && turn !== undefined) {
      points.push(point);
      bend += turn;
      if (step < edge.length) continue;
    }
    if (points.length >= MIN_POINTS && Math.abs(bend) >= MIN_BEND) arcs.push({ points, bend });
    if (points.length > 0) points = [];
    bend = 0;
  }
  return arcs;
}
