// The one QR symbol that a seal uses: version 12, level M (ISO/IEC 18004).
import type { Point } from '../../../imaging/gray.ts';
import { tabulate } from '../../../imaging/series.ts';
import { BARCODE } from '../geometry.ts';
import { CENTRE, SIDE } from './qr-grid.ts';

const ALIGNMENT_LINES = [6, 32, 58];
const DATA_BYTES = [36, 36, 36, 36, 36, 36, 37, 37];
export const PARITY_BYTES = 22;

/** A pattern of concentric squares. `rings` says which are dark (1) or light (-1), from the centre outward. */
export interface Landmark {
  /** In modules from the symbol's centre. */
  at: Point;
  rings: readonly number[];
}

const landmark = (rings: number[], column: number, row: number): Landmark => ({
  at: { x: column - CENTRE, y: row - CENTRE },
  rings,
});

export const FINDER_RINGS = [1, 1, -1, 1, -1];
export const FINDERS = [
  landmark(FINDER_RINGS, 3, 3),
  landmark(FINDER_RINGS, SIDE - 4, 3),
  landmark(FINDER_RINGS, 3, SIDE - 4),
];
export const ALIGNMENTS = ALIGNMENT_LINES.flatMap((row) =>
  ALIGNMENT_LINES.map((column) => landmark([1, -1, 1], column, row)),
).filter(({ at }) => FINDERS.every((finder) => Math.hypot(at.x - finder.at.x, at.y - finder.at.y) > 5));

/** The value followed by its BCH check bits. */
function withCheckBits(value: number, generator: number): number {
  const degree = 31 - Math.clz32(generator);
  let remainder = value;
  for (let bit = 0; bit < degree; bit++) remainder = (remainder << 1) ^ (remainder >> (degree - 1) ? generator : 0);
  return (value << degree) | remainder;
}

/** 1 for each module that is always dark, -1 for each that is always light, and 0 for the rest. */
export const FIXED = new Int8Array(SIDE * SIDE);

function fix(column: number, row: number, colour: number): void {
  if (Math.min(column, row) >= 0 && Math.max(column, row) < SIDE) FIXED[row * SIDE + column] = colour;
}

function fixBothWays(column: number, row: number, dark: boolean): void {
  fix(column, row, dark ? 1 : -1);
  fix(row, column, dark ? 1 : -1);
}

for (let step = 0; step < SIDE; step++) fixBothWays(step, 6, step % 2 === 0);
for (let bit = 0, version = withCheckBits(BARCODE.version, 0x1f25); bit < 18; bit++) {
  fixBothWays(SIDE - 11 + (bit % 3), Math.floor(bit / 3), ((version >> bit) & 1) === 1);
}
for (const { at, rings } of [...FINDERS, ...ALIGNMENTS]) {
  for (let y = 1 - rings.length; y < rings.length; y++) {
    for (let x = 1 - rings.length; x < rings.length; x++) {
      fix(CENTRE + at.x + x, CENTRE + at.y + y, rings[Math.max(Math.abs(x), Math.abs(y))] ?? 0);
    }
  }
}

/** The two modules of each format bit, from the lowest. */
const FORMAT_MODULES = tabulate(15, (bit) => [
  bit < 8 ? (bit < 6 ? bit : bit + 1) * SIDE + 8 : 8 * SIDE + (bit === 8 ? 7 : 14 - bit),
  bit < 8 ? 8 * SIDE + SIDE - 1 - bit : (SIDE - 15 + bit) * SIDE + 8,
]);
/** Always dark, but left out of `FIXED` so that a mirrored symbol has the same fixed modules. */
const LONE_MODULE = (SIDE - 8) * SIDE + 8;

/** Each format module with its colour under a mask. The bits that stand for level M are 00. */
export function formatModules(mask: number): { module: number; dark: boolean }[] {
  const format = withCheckBits(mask, 0x537) ^ 0x5412;
  return FORMAT_MODULES.flatMap((pair, bit) => pair.map((module) => ({ module, dark: ((format >> bit) & 1) === 1 })));
}

const MASKS: ((row: number, column: number) => number)[] = [
  (row, column) => (row + column) % 2,
  (row) => row % 2,
  (_, column) => column % 3,
  (row, column) => (row + column) % 3,
  (row, column) => (Math.floor(row / 2) + Math.floor(column / 3)) % 2,
  (row, column) => ((row * column) % 2) + ((row * column) % 3),
  (row, column) => (((row * column) % 2) + ((row * column) % 3)) % 2,
  (row, column) => (((row + column) % 2) + ((row * column) % 3)) % 2,
];
export const MASK_COUNT = MASKS.length;

export function isFlipped(mask: number, module: number): boolean {
  return MASKS[mask]?.(Math.floor(module / SIDE), module % SIDE) === 0;
}

/** Data runs up and down columns two modules wide, from the right, and steps over the timing column. */
function dataModules(): number[] {
  const reserved = new Set([...FORMAT_MODULES.flat(), LONE_MODULE]);
  const path = tabulate(SIDE * (SIDE - 1), (step) => {
    const [strip, along] = [Math.floor(step / (2 * SIDE)), (step >> 1) % SIDE];
    const column = SIDE - 1 - 2 * strip - (step % 2);
    return (strip % 2 === 0 ? SIDE - 1 - along : along) * SIDE + (column <= 6 ? column - 1 : column);
  });
  return path.filter((module) => FIXED[module] === 0 && !reserved.has(module));
}

/** The modules of each Reed-Solomon block, in the order of its bits. The blocks' bytes are interleaved. */
export const BLOCKS: readonly (readonly number[])[] = (() => {
  const path = dataModules();
  const blocks = DATA_BYTES.map((): number[] => []);
  const longest = Math.max(...DATA_BYTES);
  for (let byte = 0; byte < longest + PARITY_BYTES; byte++) {
    for (const [index, length] of DATA_BYTES.entries()) {
      if (byte < length || byte >= longest) blocks[index]?.push(...path.splice(0, 8));
    }
  }
  return blocks;
})();
