// A displacement mesh, for paper that is too creased for a pose's single cubic to model.
import type { Point } from '../../../imaging/gray.ts';
import { LeastSquares } from '../../../imaging/least-squares.ts';
import { tabulate } from '../../../imaging/series.ts';
import { GROUND_RADIUS } from '../geometry.ts';
import { type Pose, type Shift, project } from './pose.ts';

/** In modules: the distance between the mesh's nodes, and the distance at which a shift's weight falls to an eighth. */
const SPACING = 4;
const NEAR = 6;
const MAX_DISTANCE = 16;
const NODES = (2 * GROUND_RADIUS) / SPACING + 1;
/** With few shifts nearby, assume that the paper is moved but not stretched. */
const REGULARISATION = [1e-4, 1, 1];

/** How far a point has moved, according to the affine map that best fits the shifts near it. */
export function displacementAt(centre: Point, shifts: readonly Shift[]): Point {
  const fit = new LeastSquares([...REGULARISATION, ...REGULARISATION]);
  for (const { at, toward, distance, weight } of shifts) {
    const u = at.x - centre.x;
    const v = at.y - centre.y;
    if (u * u + v * v > MAX_DISTANCE * MAX_DISTANCE) continue;
    const { x, y } = toward;
    const remoteness = 1 + (u * u + v * v) / NEAR ** 2;
    fit.observe([x, x * u, x * v, y, y * u, y * v], distance, weight / (remoteness * remoteness * remoteness));
  }
  const [x = 0, , , y = 0] = fit.solve();
  return { x, y };
}

/** Returns the pose corrected locally, at each node of the mesh, by the shifts near that node. */
export function withMesh(pose: Pose, shifts: readonly Shift[]): Pose {
  const nodes = tabulate(NODES * NODES, (node) => {
    const [x, y] = [(node % NODES) * SPACING - GROUND_RADIUS, Math.floor(node / NODES) * SPACING - GROUND_RADIUS];
    const moved = displacementAt({ x, y }, shifts);
    return { x: x + moved.x, y: y + moved.y };
  });
  const [xs, ys] = [Float32Array.from(nodes, ({ x }) => x), Float32Array.from(nodes, ({ y }) => y)];
  const plane = (x: number, y: number): Point => project(pose, interpolate(xs, x, y), interpolate(ys, x, y));
  return { plane, inverted: pose.inverted };
}

/** Bilinear interpolation. Beyond the mesh's edge, it extrapolates from the outermost squares. */
function interpolate(values: Float32Array, x: number, y: number): number {
  const u = (x + GROUND_RADIUS) / SPACING;
  const v = (y + GROUND_RADIUS) / SPACING;
  const column = Math.max(0, Math.min(NODES - 2, Math.floor(u)));
  const row = Math.max(0, Math.min(NODES - 2, Math.floor(v)));
  const at = row * NODES + column;
  const above = (values[at] ?? 0) * (1 + column - u) + (values[at + 1] ?? 0) * (u - column);
  const below = (values[at + NODES] ?? 0) * (1 + column - u) + (values[at + NODES + 1] ?? 0) * (u - column);
  return above + (below - above) * (v - row);
}
