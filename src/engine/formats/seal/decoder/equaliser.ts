// A second opinion on the modules, for ink that has run, thinned or been copied. No blur describes that, so this learns
// from the modules whose colour is known how a dark one and a light one look, and judges the others by it.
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
/** The squares are held nearer to zero: the fixed patterns alone are too alike to teach them. */
const STIFFNESS = [1, ...PROBES.flatMap(() => [1, 30])];

/** How each module looks: the ink at each probe, and its square, since spreading ink treats dark and light unlike. */
export function looksOf(ink: Sampler): number[][] {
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
    const look = [1];
    for (const layer of layers) look.push(layer[module] ?? 0, (layer[module] ?? 0) ** 2);
    return look;
  });
}

/** Each module from about -1 (surely light) to 1 (surely dark). `known` holds one of those two, or 0. */
export function equalise(looks: readonly number[][], known: Int8Array): number[] {
  const fit = new LeastSquares(STIFFNESS);
  for (const [module, look] of looks.entries()) {
    const colour = known[module];
    if (colour) fit.observe(look, colour);
  }
  const weights = fit.solve();
  return looks.map((look) => dot(weights, look));
}
