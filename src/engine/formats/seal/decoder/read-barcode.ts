// Reads a barcode in the second pass. Each round re-estimates the lighting, the blur, the modules and the pose from one
// another. Each block that decodes makes an eighth of the modules known for the next round.
import { attempt, orUndefined } from '../../../errors.ts';
import { BLUR_REACH, Deblurrer } from '../../../imaging/deblur.ts';
import { LeastSquares } from '../../../imaging/least-squares.ts';
import { matchLighting, standardise } from '../../../imaging/lighting.ts';
import type { Pyramid, Sampler } from '../../../imaging/pyramid.ts';
import { tabulate } from '../../../imaging/series.ts';
import { decodeBarcode } from '../barcode.ts';
import { BARCODE, packBits } from '../geometry.ts';
import { borderShifts } from './border.ts';
import { contrastOf } from './contrast.ts';
import { equalise, moduleFeatures } from './equaliser.ts';
import { type Pose, type Shift, adjust, inkSampler, mirror, shiftsOf } from './pose.ts';
import { type Modules, QrDecoder } from './qr-decoder.ts';
import { CENTRE, transpose } from './qr-grid.ts';
import { FIXED } from './qr-layout.ts';

export interface Barcode {
  text: string;
  /** Upright and packed, where the symbol is of a seal's version. */
  modules: Uint8Array | undefined;
  pose: Pose;
}

/** A barcode gets more rounds once one of its blocks has been decoded. */
const ROUNDS = { blind: 10, most: 16 };
const MARGIN = BLUR_REACH + 1;
/** The grid holds the symbol and a margin of its clear zone. */
const SIDE = BARCODE.modules + 2 * MARGIN;
const PATCH = 13;
const PATCH_WEIGHT = 5;

const cellOf = (module: number): number =>
  (Math.floor(module / BARCODE.modules) + MARGIN) * SIDE + (module % BARCODE.modules) + MARGIN;
const KNOWN = new Int8Array(SIDE * SIDE).fill(-1);
const IN_SYMBOL = new Float32Array(SIDE * SIDE);
for (const [module, colour] of FIXED.entries()) [KNOWN[cellOf(module)], IN_SYMBOL[cellOf(module)]] = [colour, 1];

/**
 * Returns undefined unless the text is a well-formed record, so that a misread in this pass counts as unread and never
 * as a failed check.
 */
export function readBarcode(pyramid: Pyramid, start: Pose, blindRounds = ROUNDS.blind): Barcode | undefined {
  const contrast = contrastOf(inkSampler(pyramid, start, 0.5));
  if (contrast.barcode < contrast.faintest) return undefined;
  const grid = new Deblurrer(KNOWN, SIDE);
  const decoder = new QrDecoder();
  const known = FIXED.slice();
  const modules: Modules = {
    estimate: (module) => grid.cells[cellOf(module)] ?? 0,
    setKnown: (module, dark) => {
      grid.pin(cellOf(module), dark);
      known[module] = dark ? 1 : -1;
    },
  };
  let pose = start;
  for (let round = 0; round < (decoder.format ? ROUNDS.most : blindRounds); round++) {
    const ink = inkSampler(pyramid, pose, 0.5);
    const samples = sampleGrid(ink);
    const { values } = samples;
    const seen = round === 0 ? standardise(values, IN_SYMBOL, SIDE) : matchLighting(values, grid.predict(), SIDE);
    grid.learnBlur(seen);
    grid.solve(seen);
    decoder.decodeBlocks(modules);
    if (decoder.blocksLeft === 0) break;
    pose = adjust(pose, [...patchShifts(samples, grid.predict()), ...borderShifts(ink)]);
  }
  const features = decoder.blocksLeft > 0 ? moduleFeatures(inkSampler(pyramid, pose, 0.5)) : [];
  // Each block that the equaliser reads gives it more to learn from.
  for (let before = Infinity; decoder.blocksLeft > 0 && decoder.blocksLeft < before;) {
    before = decoder.blocksLeft;
    const estimates = equalise(features, known);
    decoder.decodeBlocks({ ...modules, estimate: (module) => estimates[module] ?? 0 });
  }

  const text = decoder.text();
  if (text === undefined || !orUndefined(attempt(() => decodeBarcode(text)))) return undefined;
  const mirrored = decoder.format?.mirrored;
  const upright = tabulate(FIXED.length, (module) => modules.estimate(mirrored ? transpose(module) : module) > 0);
  return { text, modules: packBits(upright), pose: mirrored ? mirror(pose) : pose };
}

/** The ink of each cell, and how fast it changes across the cell. */
type Samples = Record<'values' | 'slopeX' | 'slopeY', Float32Array>;

function sampleGrid(ink: Sampler): Samples {
  const blank = (): Float32Array => new Float32Array(SIDE * SIDE);
  const [values, slopeX, slopeY] = [blank(), blank(), blank()];
  for (let cell = 0; cell < values.length; cell++) {
    const x = (cell % SIDE) - MARGIN - CENTRE;
    const y = Math.floor(cell / SIDE) - MARGIN - CENTRE;
    const [upperLeft, upperRight] = [ink(x - 0.25, y - 0.25), ink(x + 0.25, y - 0.25)];
    const [lowerLeft, lowerRight] = [ink(x - 0.25, y + 0.25), ink(x + 0.25, y + 0.25)];
    values[cell] = (upperLeft + upperRight + lowerLeft + lowerRight) / 4;
    slopeX[cell] = upperRight + lowerRight - upperLeft - lowerLeft;
    slopeY[cell] = lowerLeft + lowerRight - upperLeft - upperRight;
  }
  return { values, slopeX, slopeY };
}

/** How far each patch of the symbol lies from where the model has it, by the method of Lucas and Kanade. */
function patchShifts({ values, slopeX, slopeY }: Samples, model: Float32Array): Shift[] {
  const across = BARCODE.modules / PATCH;
  return tabulate(across * across, (patch) => {
    const [left, top] = [(patch % across) * PATCH, Math.floor(patch / across) * PATCH];
    const fit = new LeastSquares([1, 1e-3, 1, 1]);
    for (let step = 0; step < PATCH * PATCH; step++) {
      const cell = cellOf((top + Math.floor(step / PATCH)) * BARCODE.modules + left + (step % PATCH));
      fit.observe([values[cell] ?? 0, 1, slopeX[cell] ?? 0, slopeY[cell] ?? 0], model[cell] ?? 0);
    }
    const [gain = 0, , x = 0, y = 0] = fit.solve();
    const middle = (PATCH - 1) / 2 - CENTRE;
    return gain > 0 ? shiftsOf({ x: left + middle, y: top + middle }, { x: x / gain, y: y / gain }, PATCH_WEIGHT) : [];
  }).flat();
}
