import type { Box } from './sheet.ts';

/** An affine map, in the order of SVG and PDF. */
export type Matrix = readonly [a: number, b: number, c: number, d: number, x: number, y: number];

export const IDENTITY: Matrix = [1, 0, 0, 1, 0, 0];

/** The matrix product: the map that applies `n`, and then `m`. */
export function multiply(m: Matrix, n: Matrix): Matrix {
  return [
    m[0] * n[0] + m[2] * n[1],
    m[1] * n[0] + m[3] * n[1],
    m[0] * n[2] + m[2] * n[3],
    m[1] * n[2] + m[3] * n[3],
    m[0] * n[4] + m[2] * n[5] + m[4],
    m[1] * n[4] + m[3] * n[5] + m[5],
  ];
}

/** The box around a box that has been mapped. */
export function transformed(box: Box, { 0: a, 1: b, 2: c, 3: d, 4: x, 5: y }: Matrix): Box {
  const { left, top, right, bottom } = box;
  if (left > right) return box;
  return {
    left: x + Math.min(a * left, a * right) + Math.min(c * top, c * bottom),
    top: y + Math.min(b * left, b * right) + Math.min(d * top, d * bottom),
    right: x + Math.max(a * left, a * right) + Math.max(c * top, c * bottom),
    bottom: y + Math.max(b * left, b * right) + Math.max(d * top, d * bottom),
  };
}
