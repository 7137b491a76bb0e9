import { Workload } from '../../../imaging/workload.ts';
import { enforce } from '../../../limits.ts';
import type { Pixels, Platform } from '../../../platform.ts';
import { findSeals, isSeal } from '../decoder/find-seals.ts';
import type { Find } from '../decoder/find.ts';

/** The work of searching a pixel, and of examining what may be a seal's border. */
const WORK = { pixel: 4, border: 20e6 };

/** The seals in one picture or page of a file, and the lookalikes. */
export async function readPixels(
  pixels: Pixels,
  platform: Platform,
  workload = new Workload({ path: 'The picture', size: 0 }),
): Promise<{ finds: Find[]; foreignCode: boolean }> {
  workload.spend(pixels.width * pixels.height * WORK.pixel);
  const { finds, foreignCodes, borders } = await findSeals(pixels, platform);
  enforce('pictureBorders', borders, workload.subject);
  workload.spend(borders * WORK.border);
  return { finds: finds.filter((find) => isSeal(find) || find.locked), foreignCode: foreignCodes > 0 };
}
