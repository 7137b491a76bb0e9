import { SealcheckError } from '../engine/errors.ts';
import { requireFeature } from '../engine/features.ts';
import type { Box } from '../engine/imaging/sheet.ts';
import { MAX_CANVAS_SIDE, drawInTiles } from '../engine/imaging/tiles.ts';
import type { Pixels } from '../engine/platform.ts';

export function makeCanvas(width: number, height: number): OffscreenCanvas {
  requireFeature('canvas');
  return new OffscreenCanvas(width, height);
}

/** The tile height for a picture too large for one canvas. Short tiles let the same small block of memory be reused. */
const BAND_ROWS = 128;

export async function pixelsOf(bitmap: ImageBitmap): Promise<Pixels> {
  const { width, height } = bitmap;
  const rows = Math.max(width, height) > MAX_CANVAS_SIDE ? BAND_ROWS : height;
  const canvas = makeCanvas(Math.min(width, MAX_CANVAS_SIDE), rows);
  const context = canvas.getContext('2d', { willReadFrequently: true });
  if (!context) throw new SealcheckError('limit', 'This browser has too little memory left to read the picture.');
  context.globalCompositeOperation = 'copy';
  const copy = (tile: Box): Uint8ClampedArray => {
    context.drawImage(bitmap, -tile.left, -tile.top);
    return context.getImageData(0, 0, tile.right - tile.left, tile.bottom - tile.top).data;
  };
  // Shrink the canvas afterwards, because iOS counts it against a memory limit until it is collected or resized.
  return drawInTiles(bitmap, copy, rows).finally(() => (canvas.width = canvas.height = 1));
}
