// A fallback classifier for the modules, for ink that has spread, thinned or been photocopied, which a blur kernel
// cannot model. It is trained by least squares on the modules whose colour is known, and then applied to the others.
import { LeastSquares, dot } from '../../../imaging/least-squares.ts';
import { standardise } from '../../../imaging/lighting.ts';
import type { Sampler } from '../../../imaging/pyramid.ts';
import { tabulate } from '../../../imaging/series.ts';
import { SIDE, middleOf } from './qr-grid.ts';

/** A module's middle, edges and corners, and the middles of the four beside it. */
const PROBES = [
  ...tabulate(9, (index) => ({ x: ((index % 3) - 1) / 2, y: (Math.floor(index / 3) - 1) / 2 })),
  ...[-1, 1].flatMap((step) => [
    { x: step, y: 0 },
    { x: 0, y: step },
  ]),
];
/** The squared terms are regularised more strongly, because the fixed patterns alone are too alike to train them. */
const REGULARISATION = [1, ...PROBES.flatMap(() => [1, 30])];

/**
 * Returns each module's features: the ink at each probe, and its square, since spreading ink affects dark and light
 * modules differently.
 */
export function moduleFeatures(ink: Sampler): number[][] {
  const middles = tabulate(SIDE * SIDE, middleOf);
  const everywhere = new Float32Array(middles.length).fill(1);
  const layers = PROBES.map((probe) =>
    standardise(
      Float32Array.from(middles, ({ x, y }) => ink(x + probe.x, y + probe.y)),
      everywhere,
      SIDE,
    ),
  );
  return middles.map((_, module) => {
    const featureRow = [1];
    for (const layer of layers) featureRow.push(layer[module] ?? 0, (layer[module] ?? 0) ** 2);
    return featureRow;
  });
}

/** Estimates each module, from about -1 (surely light) to 1 (surely dark). `known` holds -1, 1, or 0 for unknown. */
export function equalise(features: readonly number[][], known: Int8Array): number[] {
  const fit = new LeastSquares(REGULARISATION);
  for (const [module, featureRow] of features.entries()) {
    const colour = known[module];
    if (colour) fit.observe(featureRow, colour);
  }
  const weights = fit.solve();
  return features.map((featureRow) => dot(weights, featureRow));
}
