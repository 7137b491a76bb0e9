import { SealcheckError } from '../engine/errors.ts';
import { requireFeature } from '../engine/features.ts';
import { sizeOf } from '../engine/imaging/sheet.ts';
import { drawInTiles } from '../engine/imaging/tiles.ts';
import type { Pixels } from '../engine/platform.ts';

export function makeCanvas(width: number, height: number): OffscreenCanvas {
  requireFeature('canvas');
  return new OffscreenCanvas(width, height);
}

export function pixelsOf(bitmap: ImageBitmap): Promise<Pixels> {
  return drawInTiles(bitmap, (tile) => {
    const { width, height } = sizeOf(tile);
    const canvas = makeCanvas(width, height);
    const context = canvas.getContext('2d', { willReadFrequently: true });
    if (!context) throw new SealcheckError('limit', 'This browser has too little memory left to read the picture.');
    context.drawImage(bitmap, -tile.left, -tile.top);
    const { data } = context.getImageData(0, 0, width, height);
    // iOS counts a canvas against its allowance until it is collected or made small.
    canvas.width = canvas.height = 1;
    return data;
  });
}
