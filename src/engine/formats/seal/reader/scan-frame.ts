import type { Point } from '../../../picture/gray.ts';
import type { Pixels, Platform } from '../../../platform.ts';
import { readPixels } from '../picture/read-pixels.ts';
import type { Reading } from '../picture/reading.ts';

/** What a camera frame shows, for the live preview and for the verdict. */
export interface FrameScan {
  seals: {
    /** The border circle as a polygon, in frame pixels. */
    outline: Point[];
    barcode: boolean;
    ring: boolean;
  }[];
  foreignCode: boolean;
  advice: 'closer' | 'steadier' | 'more-light' | 'whole-ring' | undefined;
  readings: Reading[];
}

export async function scanFrame(pixels: Pixels, platform: Platform): Promise<FrameScan> {
  const { readings, outlines, foreignCodes } = await readPixels(pixels, platform);
  const seals = readings.map(({ barcode, ring }, index) => ({
    outline: outlines[index] ?? [],
    barcode: barcode !== undefined,
    ring: ring !== undefined,
  }));
  const advice = seals.some(({ ring }) => !ring) ? 'whole-ring' : undefined;
  return { seals, foreignCode: foreignCodes > 0, advice, readings };
}
