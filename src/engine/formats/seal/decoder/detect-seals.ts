// Finds every seal in a picture. Both channels of a seal are read through one pose, so that one seal's barcode can
// never be joined to another's ring.
import type { Ellipse } from '../../../imaging/ellipse.ts';
import { grayViews } from '../../../imaging/gray.ts';
import { type Pyramid, toPyramid } from '../../../imaging/pyramid.ts';
import { lazy } from '../../../lazy.ts';
import { limitOf } from '../../../limits.ts';
import type { Pixels, Platform } from '../../../platform.ts';
import { BARCODE } from '../geometry.ts';
import { disagree, hasChannel } from '../sightings/reading.ts';
import { findBorders, matchesPose } from './border.ts';
import { type Detection, detectionAt } from './detection.ts';
import { type Pose, project, scaleOf } from './pose.ts';
import { quickPass } from './quick-pass.ts';
import { readRing } from './read-ring.ts';

export interface SearchResult {
  finds: Detection[];
  /** How many QR codes were read that are not seals. */
  foreignCodes: number;
  /** How many borders the second pass examined. It stops once they are past the limit. */
  borders: number;
}

/** Bounds the time that one picture can take. Past it, a seal is reported by its ring alone. */
const MAX_DEBLURRED = 48;

export function isSeal({ reading }: Detection): boolean {
  return hasChannel(reading);
}

export function hasBothChannels({ reading }: Detection): boolean {
  return reading.barcode !== undefined && reading.ring !== undefined;
}

/** Caches the preview's search of each camera frame, so that the frame used for the verdict is not searched twice. */
export const searchedFrames = new WeakMap<Pixels, SearchResult>();

/** Searches every grey view of the picture (see `grayViews`), since a person may be shown any of them. */
export async function detectSeals(pixels: Pixels, platform: Platform): Promise<SearchResult> {
  const known = searchedFrames.get(pixels);
  if (known) return known;
  const results: SearchResult[] = [];
  for (const gray of grayViews(pixels)) results.push(await searchView(toPyramid(gray), platform));
  return {
    finds: bestAtEachPlace(results.flatMap(({ finds }) => finds)).sort((a, b) => readingOrder(a) - readingOrder(b)),
    foreignCodes: Math.max(...results.map(({ foreignCodes }) => foreignCodes)),
    borders: Math.max(...results.map(({ borders }) => borders)),
  };
}

/** Loaded on demand: a seal's own artwork never needs it, and building its tables noticeably slows a short command. */
function secondPass(): Promise<typeof import('./second-pass.ts')> {
  return lazy(import('./second-pass.ts'));
}

async function searchView(pyramid: Pyramid, platform: Platform): Promise<SearchResult> {
  const finds: Detection[] = [];
  const readQuickly = async (thorough: boolean): Promise<number> => {
    const { barcodes, foreignCodes } = await quickPass(pyramid, platform, thorough);
    for (const barcode of barcodes) {
      const ring = readRing(pyramid, barcode.pose);
      finds.push(
        ring.id
          ? detectionAt(barcode.pose, pyramid, ring, barcode)
          : (await secondPass()).readRingAround(barcode, pyramid, ring),
      );
    }
    return foreignCodes;
  };
  let foreignCodes = await readQuickly(false);

  // Look for borders even if a seal has been read, since a less legible seal may be beside it.
  const isSettled = (ellipse: Ellipse): boolean =>
    finds.some((find) => hasBothChannels(find) && matchesPose(find.pose, ellipse));
  let borders = 0;
  for (const border of findBorders(pyramid, isSettled)) {
    finds.push((await secondPass()).readWithinBorder(border, pyramid, borders < MAX_DEBLURRED));
    if (++borders > limitOf('pictureBorders')) break;
  }

  if (foreignCodes === 0 && !finds.some(({ reading }) => reading.barcode)) foreignCodes = await readQuickly(true);
  return { finds, foreignCodes, borders };
}

/**
 * Keeps the best detection at each place, since one seal may be detected more than once. Channels from different
 * detections are never combined. If two detections disagree, both are kept.
 */
function bestAtEachPlace(finds: readonly Detection[]): Detection[] {
  const score = ({ reading, hasFinderPatterns: locked }: Detection): number =>
    (reading.barcode ? 4 : 0) + (reading.ring ? 2 : 0) + (locked ? 1 : 0);
  const kept: Detection[] = [];
  for (const find of finds.toSorted((a, b) => score(b) - score(a))) {
    const isKnown = kept.some(({ pose, reading }) => isSamePlace(pose, find.pose) && !disagree(reading, find.reading));
    if (!isKnown) kept.push(find);
  }
  return kept;
}

function isSamePlace(a: Pose, b: Pose): boolean {
  const [first, second] = [project(a, 0, 0), project(b, 0, 0)];
  const [smaller, larger] = [Math.min(scaleOf(a), scaleOf(b)), Math.max(scaleOf(a), scaleOf(b))];
  return larger < 1.5 * smaller && Math.hypot(first.x - second.x, first.y - second.y) < (BARCODE.modules / 2) * smaller;
}

/** Sort key: top to bottom, and left to right for seals that are nearly level. */
function readingOrder({ pose }: Detection): number {
  const { x, y } = project(pose, 0, 0);
  return y + x / 16;
}
