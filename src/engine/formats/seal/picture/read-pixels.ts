import type { Pixels, Platform } from '../../../platform.ts';
import { findSeals, isSeal } from '../reader/find-seals.ts';
import type { Reading } from './reading.ts';

export interface PixelReadings {
  readings: Reading[];
  /** How many QR codes were read that are not seals. */
  foreignCodes: number;
}

export async function readPixels(pixels: Pixels, platform: Platform): Promise<PixelReadings> {
  const { finds, foreignCodes } = await findSeals(pixels, platform);
  return { readings: finds.filter(isSeal).map(({ reading }) => reading), foreignCodes };
}
