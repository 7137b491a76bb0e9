// Adds up the glyphs of a page in square cells, to find any place where they are as dense as a barcode.
import type { Point } from '../gray.ts';
import { type Matrix, transformed } from '../matrix.ts';
import { type Box, boxAround } from '../sheet.ts';

export interface Outline {
  box: Box;
  /** The area that it fills. */
  ink: number;
  corners: number;
}

/** In pixels: 7 mm at the scale of a page's overview. */
const CELL = 44;
/**
 * A barcode that covers a whole cell inks half of it, and a smaller barcode puts at least a quarter of its 3,000
 * corners in one cell. Bold text inks a third of a cell, and 6-point text has about 500 corners in one.
 */
const MAX_IN_CELL = { ink: 0.42 * CELL * CELL, corners: 700 };
const MAX_CELLS_OF_A_GLYPH = 100;
/** How many points follow each of pdf.js's path commands: move, line, cubic curve, quadratic curve and close. */
const POINTS = [1, 1, 3, 2, 0];

export class InkMap {
  readonly #cells = new Map<number, { ink: number; corners: number }>();

  /** Spreads a glyph evenly over its box. False once a cell is too dense for text. */
  add({ box, ink, corners }: Outline, matrix: Matrix): boolean {
    const { left, top, right, bottom } = transformed(box, matrix);
    const area = (right - left) * (bottom - top);
    if (corners === 0 || area === 0) return true;
    if (!((1 + (right - left) / CELL) * (1 + (bottom - top) / CELL) <= MAX_CELLS_OF_A_GLYPH)) return false;
    const stretch = Math.abs(matrix[0] * matrix[3] - matrix[1] * matrix[2]);
    for (let row = Math.floor(top / CELL); row * CELL < bottom; row++) {
      const height = Math.min(bottom, (row + 1) * CELL) - Math.max(top, row * CELL);
      for (let column = Math.floor(left / CELL); column * CELL < right; column++) {
        const share = (height * (Math.min(right, (column + 1) * CELL) - Math.max(left, column * CELL))) / area;
        const key = row * 0x8000 + column;
        let cell = this.#cells.get(key);
        if (!cell) this.#cells.set(key, (cell = { ink: 0, corners: 0 }));
        cell.ink += share * ink * stretch;
        cell.corners += share * corners;
        if (cell.ink > MAX_IN_CELL.ink || cell.corners > MAX_IN_CELL.corners) return false;
      }
    }
    return true;
  }
}

/** Measures a path in which each command is followed by its points. Undefined if the path is in any other form. */
export function measureOutline(path: ArrayLike<number>): Outline | undefined {
  const points: Point[] = [];
  let [twiceArea, corners, start] = [0, 0, { x: 0, y: 0 }];
  for (let at = 0; at < path.length;) {
    const command = path[at++] ?? NaN;
    const count = POINTS[command];
    if (count === undefined) return undefined;
    corners += Math.min(count, 1);
    for (let left = count; left > 0; left--) {
      const point = { x: path[at++] ?? 0, y: path[at++] ?? 0 };
      if (command === 0) start = point;
      // The shoelace formula, with a curve taken for the line through its control points.
      const last = points.at(-1) ?? point;
      twiceArea += (last.x - start.x) * (point.y - start.y) - (point.x - start.x) * (last.y - start.y);
      points.push(point);
    }
  }
  return { box: boxAround(points), ink: Math.abs(twiceArea) / 2, corners };
}
