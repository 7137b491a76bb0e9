import type { Pyramid } from '../../../imaging/pyramid.ts';
import type { Reading } from '../sightings/reading.ts';
import { cropOf } from './crop.ts';
import type { Pose } from './pose.ts';
import type { Barcode } from './read-barcode.ts';
import type { Ring } from './read-ring.ts';

/** A seal found in a picture. If neither channel was read, it may only look like a seal. */
export interface Detection {
  pose: Pose;
  reading: Reading;
  /** Whether a barcode's finder patterns were seen there. */
  hasFinderPatterns: boolean;
}

export function detectionAt(pose: Pose, pyramid: Pyramid, ring?: Ring, barcode?: Barcode): Detection {
  const channels = { barcode: barcode?.text, ring: ring?.id, modules: barcode?.modules, cells: ring?.cells };
  return { pose, reading: { ...channels, crop: cropOf(pyramid, pose) }, hasFinderPatterns: true };
}
