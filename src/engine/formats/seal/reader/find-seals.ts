// Finds every seal in a picture. Both channels of a seal are read through one pose, so that one seal's barcode can
// never be joined to another's ring.
import type { Ellipse } from '../../../picture/ellipse.ts';
import { grayViews } from '../../../picture/gray.ts';
import { type Pyramid, toPyramid } from '../../../picture/pyramid.ts';
import type { Pixels, Platform } from '../../../platform.ts';
import { BARCODE } from '../geometry.ts';
import { NOTHING_READ, type Reading } from '../picture/reading.ts';
import { type Border, coincides, findBorders, roughPose } from './border.ts';
import { cropOf } from './crop.ts';
import { lockOn, refine } from './lock-on.ts';
import { type Pose, mirror, project, scaleOf } from './pose.ts';
import { quickPass } from './quick-pass.ts';
import { type Barcode, readBarcode } from './read-barcode.ts';
import { type Ring, readLoneRing, readRing } from './read-ring.ts';

/** A seal, or with neither channel read, something that only looks like one. */
export interface Find {
  pose: Pose;
  reading: Reading;
  /** Whether a barcode's finder patterns were seen there. */
  locked: boolean;
}

export interface Survey {
  finds: Find[];
  /** How many QR codes were read that are not seals. */
  foreignCodes: number;
}

/** These bound the time that one picture can take. Past the first, a seal is reported by its ring alone. */
const MOST_SECOND_PASSES = 48;
const MOST_BORDERS = 512;

export function isSeal({ reading }: Find): boolean {
  return reading.barcode !== undefined || reading.ring !== undefined;
}

export function isWhole({ reading }: Find): boolean {
  return reading.barcode !== undefined && reading.ring !== undefined;
}

export async function findSeals(pixels: Pixels, platform: Platform): Promise<Survey> {
  const nothing: Survey = { finds: [], foreignCodes: 0 };
  for (const gray of grayViews(pixels)) {
    const { finds, foreignCodes } = await survey(toPyramid(gray), platform);
    if (finds.some(isSeal)) return { finds, foreignCodes };
    if (nothing.finds.length === 0) nothing.finds = finds;
    nothing.foreignCodes ||= foreignCodes;
  }
  return nothing;
}

async function survey(pyramid: Pyramid, platform: Platform): Promise<Survey> {
  const finds: Find[] = [];
  const readQuickly = async (thorough: boolean): Promise<number> => {
    const { barcodes, foreignCodes } = await quickPass(pyramid, platform, thorough);
    finds.push(...barcodes.map((barcode) => withRing(pyramid, barcode)));
    return foreignCodes;
  };
  let foreignCodes = await readQuickly(false);

  // Borders are sought even where a seal has been read: a harder one may stand beside it.
  const isSettled = (ellipse: Ellipse): boolean => finds.some((find) => isWhole(find) && coincides(find.pose, ellipse));
  let borders = 0;
  for (const border of findBorders(pyramid, isSettled)) {
    finds.push(secondPass(pyramid, border, borders < MOST_SECOND_PASSES));
    if (++borders === MOST_BORDERS) break;
  }

  if (foreignCodes === 0 && !finds.some(({ reading }) => reading.barcode)) foreignCodes = await readQuickly(true);
  return { finds: bestAtEachPlace(finds).sort((a, b) => readingOrder(a) - readingOrder(b)), foreignCodes };
}

function withRing(pyramid: Pyramid, barcode: Barcode): Find {
  const ring = readRing(pyramid, barcode.pose);
  if (ring.id) return found(pyramid, barcode.pose, ring, barcode);
  // The ring lies far outside the barcode, where a small error in the pose, or a curl, has grown.
  const pose = refine(pyramid, barcode.pose);
  const again = readRing(pyramid, pose);
  return again.id ? found(pyramid, pose, again, barcode) : found(pyramid, barcode.pose, ring, barcode);
}

function secondPass(pyramid: Pyramid, border: Border, tryBarcode: boolean): Find {
  const pose = lockOn(pyramid, border);
  const barcode = pose && tryBarcode ? readBarcode(pyramid, pose) : undefined;
  if (barcode) return withRing(pyramid, barcode);
  const rings = pose ? [pose, mirror(pose)].map((side) => readRing(pyramid, side)) : [];
  const ring = rings.find(({ id }) => id) ?? readLoneRing(pyramid, border);
  const place = { pose: pose ?? roughPose(border), locked: pose !== undefined };
  return { ...place, reading: ring ? found(pyramid, place.pose, ring).reading : NOTHING_READ };
}

function found(pyramid: Pyramid, pose: Pose, { id, cells }: Ring, barcode?: Barcode): Find {
  const reading = { barcode: barcode?.text, ring: id, modules: barcode?.modules, cells, crop: cropOf(pyramid, pose) };
  return { pose, reading, locked: true };
}

/** One seal may be found more than once. One find is kept as it is, and never completed from another. */
function bestAtEachPlace(finds: readonly Find[]): Find[] {
  const merit = ({ reading, locked }: Find): number => (reading.barcode ? 4 : 0) + (reading.ring ? 2 : 0) + +locked;
  const kept: Find[] = [];
  for (const find of finds.toSorted((a, b) => merit(b) - merit(a))) {
    if (!kept.some(({ pose }) => isSamePlace(pose, find.pose))) kept.push(find);
  }
  return kept;
}

function isSamePlace(a: Pose, b: Pose): boolean {
  const [first, second] = [project(a, 0, 0), project(b, 0, 0)];
  const [smaller, larger] = [Math.min(scaleOf(a), scaleOf(b)), Math.max(scaleOf(a), scaleOf(b))];
  return larger < 1.5 * smaller && Math.hypot(first.x - second.x, first.y - second.y) < (BARCODE.modules / 2) * smaller;
}

/** From the top down, and from the left where seals stand nearly level. */
function readingOrder({ pose }: Find): number {
  const { x, y } = project(pose, 0, 0);
  return y + x / 16;
}
