// Finds where a page may hold a seal too small to read, so that only those places are drawn again, larger.
import type { Gray, Point } from '../../../imaging/gray.ts';
import { type Box, areaOf, intersection, padded, sizeOf, union } from '../../../imaging/sheet.ts';

/** Cells overlap, so that a barcode of `CELL + STRIDE` pixels holds a whole one, wherever it lies. */
const CELL = 24;
const STRIDE = 6;
/** The minimum total variation in brightness along each row and column of a cell. */
const MIN_VARIATION = 120;
const MAX_AREAS = 8;
/** In pixels. This margin is enough to include the ring of any barcode that is small enough to need a close-up. */
const MAX_MARGIN = 160;

/**
 * Returns the areas that have a barcode's texture: half dark, and varying along every row and column, in any colour and
 * at any angle. Text is lighter and has blank lines between its rows, and most of a photo is smooth. Skips cells for
 * whose centre `isKnown` is true.
 */
export function busyAreas(gray: Gray, isKnown: (centre: Point) => boolean): Box[] {
  const whole = { left: 0, top: 0, right: gray.width, bottom: gray.height };
  const busy = new Set<number>();
  for (let y = 0; y + CELL < gray.height; y += STRIDE) {
    for (let x = 0; x + CELL < gray.width; x += STRIDE) {
      if (isKnown({ x: x + CELL / 2, y: y + CELL / 2 })) continue;
      const start = y * gray.width + x;
      if (!varies(gray.data, start, 1, gray.width) || !varies(gray.data, start, gray.width, 1)) continue;
      if (isHalfDark(gray, start)) busy.add(start);
    }
  }
  let areas: Box[] = [];
  for (const start of busy) {
    const patch = takePatch(busy, start, gray.width);
    const { width, height } = sizeOf(patch);
    const margin = Math.min(MAX_MARGIN, Math.max(width, height) / 2 + 2 * CELL);
    areas = mergeOverlapping(areas, intersection(padded(patch, margin), whole));
  }
  return areas.length > MAX_AREAS ? [areas.reduce(union)] : areas;
}

function varies(data: Uint8Array, start: number, along: number, across: number): boolean {
  for (let line = 0; line < CELL; line++) {
    let variation = 0;
    for (let step = 0, at = start + line * across; step < CELL; step++, at += along) {
      variation += Math.abs((data[at] ?? 0) - (data[at + along] ?? 0));
    }
    if (variation < MIN_VARIATION) return false;
  }
  return true;
}

function isHalfDark({ data, width }: Gray, start: number): boolean {
  let [darkest, lightest, sum] = [255, 0, 0];
  for (let row = start; row < start + CELL * width; row += width) {
    for (let at = row; at < row + CELL; at++) {
      const value = data[at] ?? 0;
      darkest = Math.min(darkest, value);
      lightest = Math.max(lightest, value);
      sum += value;
    }
  }
  return Math.abs(sum / CELL ** 2 - (darkest + lightest) / 2) < 0.15 * (lightest - darkest);
}

/** Flood fill: removes from `busy` a cell and all those connected to it by near neighbours. Returns their bounds. */
function takePatch(busy: Set<number>, first: number, width: number): Box {
  const cellAt = (start: number): Box => {
    const [left, top] = [start % width, Math.floor(start / width)];
    return { left, top, right: left + CELL, bottom: top + CELL };
  };
  const steps = [-2, -1, 0, 1, 2];
  const neighbours = steps.flatMap((down) => steps.map((right) => (down * width + right) * STRIDE));
  const cells = [first];
  busy.delete(first);
  for (const start of cells) {
    for (const offset of neighbours) if (busy.delete(start + offset)) cells.push(start + offset);
  }
  return cells.map(cellAt).reduce(union);
}

function mergeOverlapping(areas: Box[], area: Box): Box[] {
  const touching = areas.filter((other) => areaOf(intersection(other, area)) > 0);
  if (touching.length === 0) return [...areas, area];
  return mergeOverlapping(
    areas.filter((other) => !touching.includes(other)),
    touching.reduce(union, area),
  );
}
