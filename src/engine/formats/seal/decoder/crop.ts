import { encodeThumbnail } from '../../../imaging/png.ts';
import { type Pyramid, samplerOf } from '../../../imaging/pyramid.ts';
import { BORDER, GROUND_RADIUS } from '../geometry.ts';
import { type Pose, outlineOf } from './pose.ts';

const SIDE = 160;

/** The square of the picture around a seal, neither turned nor straightened, as a PNG. */
export function cropOf(pyramid: Pyramid, pose: Pose): Uint8Array {
  const outline = outlineOf(pose);
  const [xs, ys] = [outline.map(({ x }) => x), outline.map(({ y }) => y)];
  const [left, right, top, bottom] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
  const step = (Math.max(right - left, bottom - top) * GROUND_RADIUS) / BORDER.outer / SIDE;
  const [startX, startY] = [(left + right - step * (SIDE - 1)) / 2, (top + bottom - step * (SIDE - 1)) / 2];
  const brightness = samplerOf(pyramid, step);
  const data = new Uint8Array(SIDE * SIDE);
  for (let row = 0, at = 0; row < SIDE; row++) {
    for (let column = 0; column < SIDE; column++) data[at++] = brightness(startX + column * step, startY + row * step);
  }
  return encodeThumbnail({ width: SIDE, height: SIDE, data });
}
