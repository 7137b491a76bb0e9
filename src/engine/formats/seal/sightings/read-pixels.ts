import { enforce } from '../../../limits.ts';
import type { Pixels, Platform } from '../../../platform.ts';
import { detectSeals, isSeal } from '../decoder/detect-seals.ts';
import type { Detection } from '../decoder/detection.ts';

/** The seals in one picture or page of a file, and the lookalikes. */
export async function readPixels(
  pixels: Pixels,
  platform: Platform,
  subject = 'The picture',
): Promise<{ finds: Detection[]; foreignCode: boolean }> {
  const { finds, foreignCodes, borders } = await detectSeals(pixels, platform);
  enforce('pictureBorders', borders, subject);
  return { finds: finds.filter((find) => isSeal(find) || find.hasFinderPatterns), foreignCode: foreignCodes > 0 };
}
