// iOS has no canvas above 4096 by 4096 pixels. It gives no error for one, only pixels that stay transparent.
import type { Pixels } from '../platform.ts';
import { type Box, sizeOf } from './sheet.ts';

export const MAX_CANVAS_SIDE = 4096;

/** Cuts a picture into parts that each fit a canvas. */
export function tilesOf(width: number, height: number, rows = MAX_CANVAS_SIDE): Box[] {
  const tiles: Box[] = [];
  for (let top = 0; top < height; top += rows) {
    for (let left = 0; left < width; left += MAX_CANVAS_SIDE) {
      const [right, bottom] = [Math.min(width, left + MAX_CANVAS_SIDE), Math.min(height, top + rows)];
      tiles.push({ left, top, right, bottom });
    }
  }
  return tiles;
}

/** A picture of any size, from a function that draws one tile of it. */
export async function drawInTiles(
  { width, height }: { width: number; height: number },
  draw: (tile: Box) => Promise<Uint8ClampedArray> | Uint8ClampedArray,
  rows?: number,
): Promise<Pixels> {
  const tiles = tilesOf(width, height, rows);
  if (tiles[0] && !tiles[1]) return { width, height, data: await draw(tiles[0]) };
  const whole = { width, height, data: new Uint8ClampedArray(width * height * 4) };
  for (const tile of tiles) paste(await draw(tile), tile, whole);
  return whole;
}

export function paste(part: Uint8ClampedArray, place: Box, whole: Pixels): void {
  const { width, height } = sizeOf(place);
  for (let row = 0; row < height; row++) {
    const start = ((place.top + row) * whole.width + place.left) * 4;
    whole.data.set(part.subarray(row * width * 4, (row + 1) * width * 4), start);
  }
}
