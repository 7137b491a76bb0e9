// The modules of a seal's barcode are numbered row by row.
import type { Point } from '../../../imaging/gray.ts';
import { BARCODE } from '../geometry.ts';

export const SIDE = BARCODE.modules;
/** The row and column of the middle module. */
export const CENTRE = (SIDE - 1) / 2;

/** The module that takes this one's place in a mirrored barcode. */
export function transpose(module: number): number {
  return (module % SIDE) * SIDE + Math.floor(module / SIDE);
}

/** The middle of a module, from the symbol's centre. */
export function middleOf(module: number): Point {
  return { x: (module % SIDE) - CENTRE, y: Math.floor(module / SIDE) - CENTRE };
}
