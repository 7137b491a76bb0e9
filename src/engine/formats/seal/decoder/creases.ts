// Corrects a pose for crumpled or folded paper, using the edges of the barcode's modules and the ring's sectors.
// Nothing here depends on the data in either channel.
import type { Point } from '../../../imaging/gray.ts';
import { measurePhases, unwrap } from '../../../imaging/lattice.ts';
import type { Pyramid, Sampler } from '../../../imaging/pyramid.ts';
import { mean, tabulate } from '../../../imaging/series.ts';
import { RING, ringPoint } from '../geometry.ts';
import { borderShifts } from './border.ts';
import { landmarkShifts } from './lock-on.ts';
import { displacementAt, withMesh } from './mesh.ts';
import { type Pose, type Shift, inkSampler } from './pose.ts';
import { CENTRE, SIDE, middleOf } from './qr-grid.ts';
import { FINDERS } from './qr-layout.ts';

/** The second pass starts from the first one's nearly flattened result, and so measures more accurately. */
const PASSES = 2;
/** Below this mean clarity the modules' edges are lost in blur, and there is nothing to follow. */
const MIN_CLARITY = 0.18;
/** In modules. */
const FINDER_REACH = 4.5;
/** One shift is measured for this many modules or ring cells, since neighbouring ones would be much the same. */
const STRIDE = 4;
const WEIGHTS = { barcode: 8, ring: 2, border: 1 };

const AXES = [
  { x: 1, y: 0 },
  { x: 0, y: 1 },
];
const MODULES = tabulate(SIDE * SIDE, middleOf);
const MODULE_NEIGHBOURS = MODULES.map(({ x, y }, module) => [
  ...(x > -CENTRE ? [module - 1] : []),
  ...(x < CENTRE ? [module + 1] : []),
  ...(y > -CENTRE ? [module - SIDE] : []),
  ...(y < CENTRE ? [module + SIDE] : []),
]);
const CELL_NEIGHBOURS = tabulate(RING.cells, (cell) => [
  cell ^ 1,
  (cell + 2) % RING.cells,
  (cell + RING.cells - 2) % RING.cells,
]);
/** The ring cells that face the barcode's corners. */
const CORNER_CELLS = tabulate(4, (corner) => ((corner + 0.5) * RING.cells) / 4);
/** In modules, along the line between the two tracks. */
const SECTOR_WIDTH = (2 * Math.PI * (RING.inner + RING.trackWidth)) / RING.sectors;

/** Corrects locally a pose that is accurate to within a few modules. Undefined if no edges are visible. */
export function followCreases(pyramid: Pyramid, start: Pose): Pose | undefined {
  let pose = start;
  for (let pass = 0; pass < PASSES; pass++) {
    const ink = inkSampler(pyramid, pose, 0.5);
    const barcode = barcodeShifts(ink);
    if (barcode.length === 0) return undefined;
    const border = borderShifts(ink).map((shift) => ({ ...shift, weight: WEIGHTS.border }));
    pose = withMesh(pose, [...barcode, ...ringShifts(ink, barcode), ...border]);
  }
  return pose;
}

/** Measures the modules' shifts. Phase gives the fraction of a module, and the finder patterns the whole number. */
function barcodeShifts(ink: Sampler): Shift[] {
  const finders = landmarkShifts(ink, FINDERS, FINDER_REACH);
  return AXES.flatMap((toward) => {
    const phases = measurePhases(MODULE_NEIGHBOURS, (module, along) => {
      const { x, y } = middleOf(module);
      return ink(x + along * toward.x, y + along * toward.y);
    });
    if (finders.length === 0 || mean(phases.map(({ clarity }) => clarity)) < MIN_CLARITY) return [];
    const seeds = finders
      .filter((finder) => finder.toward.x === toward.x)
      .map(({ at, distance }): [number, number] => [(at.y + CENTRE) * SIDE + at.x + CENTRE, distance]);
    const offsets = unwrap(MODULE_NEIGHBOURS, phases, seeds);
    return MODULES.flatMap((at, module) => {
      if (at.x % STRIDE !== 0 || at.y % STRIDE !== 0) return [];
      return { at, toward, distance: offsets[module] ?? 0, weight: WEIGHTS.barcode * (phases[module]?.clarity ?? 0) };
    });
  });
}

/**
 * Measures the ring's shifts. The whole number of sectors comes from the barcode's corners, never from trying what
 * decodes. So a ring that is rotated relative to the barcode is not corrected, and stays unread.
 */
function ringShifts(ink: Sampler, barcode: readonly Shift[]): Shift[] {
  const phases = measurePhases(CELL_NEIGHBOURS, (cell, along) => {
    const { x, y } = ringPoint(cell, 0.5 + along, 0.5);
    return ink(x, y);
  });
  const offsets = unwrap(CELL_NEIGHBOURS, phases, [[0, 0]]);
  const turns = CORNER_CELLS.map((cell) => {
    const at = ringPoint(cell, 0.5, -2);
    const [moved, toward] = [displacementAt(at, barcode), clockwiseAt(at)];
    return (offsets[cell] ?? 0) - (moved.x * toward.x + moved.y * toward.y) / SECTOR_WIDTH;
  });
  const turn = Math.round(mean(turns));
  return tabulate(RING.cells / STRIDE, (index) => {
    const cell = index * STRIDE;
    const at = ringPoint(cell, 0.5, 0);
    const distance = ((offsets[cell] ?? 0) - turn) * SECTOR_WIDTH;
    return { at, toward: clockwiseAt(at), distance, weight: WEIGHTS.ring * (phases[cell]?.clarity ?? 0) };
  });
}

function clockwiseAt({ x, y }: Point): Point {
  const radius = Math.hypot(x, y);
  return { x: -y / radius, y: x / radius };
}
