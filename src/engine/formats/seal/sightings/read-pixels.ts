import { enforce } from '../../../limits.ts';
import type { Pixels, Platform } from '../../../platform.ts';
import { findSeals, isSeal } from '../decoder/find-seals.ts';
import type { Find } from '../decoder/find.ts';

/** The seals in one picture or page of a file, and the lookalikes. */
export async function readPixels(
  pixels: Pixels,
  platform: Platform,
  subject = 'The picture',
): Promise<{ finds: Find[]; foreignCode: boolean }> {
  const { finds, foreignCodes, borders } = await findSeals(pixels, platform);
  enforce('pictureBorders', borders, subject);
  return { finds: finds.filter((find) => isSeal(find) || find.locked), foreignCode: foreignCodes > 0 };
}
