import type { Point } from './gray.ts';
import { LeastSquares } from './least-squares.ts';
import { mean } from './series.ts';

/** The unit circle, stretched by the symmetric matrix [xx xy; xy yy] and moved to (x, y). */
export interface Ellipse extends Point {
  xx: number;
  xy: number;
  yy: number;
  /** Half the shortest and half the longest diameter. */
  minor: number;
  major: number;
}

/** The ellipse nearest to some points. Undefined where the nearest conic is of another kind. */
export function fitEllipse(points: readonly Point[]): Ellipse | undefined {
  // The mean of points on an arc lies inside its ellipse, so about it the conic is ax² + bxy + cy² + dx + ey = 1.
  const origin = { x: mean(points.map(({ x }) => x)), y: mean(points.map(({ y }) => y)) };
  const fit = new LeastSquares([0, 0, 0, 0, 0]);
  for (const point of points) {
    const [x, y] = [point.x - origin.x, point.y - origin.y];
    fit.observe([x * x, x * y, y * y, x, y], 1);
  }
  const [a = 0, b = 0, c = 0, d = 0, e = 0] = fit.solve();
  const determinant = a * c - (b * b) / 4;
  if (!(determinant > 0 && a > 0)) return undefined;
  const x = (b * e - 2 * c * d) / (4 * determinant);
  const y = (b * d - 2 * a * e) / (4 * determinant);

  // The stretch is the square root of the inverse of the conic's quadratic part.
  const size = (1 - (d * x + e * y) / 2) / determinant;
  const product = size * Math.sqrt(determinant);
  const sum = Math.sqrt(size * (a + c) + 2 * product);
  const difference = Math.sqrt(Math.max(0, sum * sum - 4 * product));
  return {
    x: origin.x + x,
    y: origin.y + y,
    xx: (size * c + product) / sum,
    xy: (-size * b) / 2 / sum,
    yy: (size * a + product) / sum,
    minor: (sum - difference) / 2,
    major: (sum + difference) / 2,
  };
}

/** Where a point of the unit disc falls. */
export function fromDisc({ x, y, xx, xy, yy }: Ellipse, u: number, v: number): Point {
  return { x: x + xx * u + xy * v, y: y + xy * u + yy * v };
}

/** A point's distance from the centre, where 1 is on the ellipse. */
export function radiusOf({ x, y, xx, xy, yy }: Ellipse, point: Point): number {
  const [right, down] = [point.x - x, point.y - y];
  return Math.sqrt((yy * right - xy * down) ** 2 + (xx * down - xy * right) ** 2) / (xx * yy - xy * xy);
}
