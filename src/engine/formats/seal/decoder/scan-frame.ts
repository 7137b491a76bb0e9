import { type Point, contains } from '../../../imaging/gray.ts';
import { mean, tabulate } from '../../../imaging/series.ts';
import type { Pixels, Platform } from '../../../platform.ts';
import type { Reading } from '../sightings/reading.ts';
import { detectSeals, hasBothChannels, isSeal, searchedFrames } from './detect-seals.ts';
import type { Detection } from './detection.ts';
import { outlineOf, scaleOf } from './pose.ts';

/** What a camera frame shows, for the live preview and for the verdict. */
export interface FrameScan {
  /** One entry for each of `readings`, in the same order, followed by the lookalikes, in which no channel was read. */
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

/** Pixels per module, below which moving closer helps more than anything else. */
const SMALL_SCALE = 2.2;
/** The mean grey level below which a frame is too dark. */
const DARK_FRAME = 45;
const LIGHT_PROBES = 997;

export async function scanFrame(pixels: Pixels, platform: Platform): Promise<FrameScan> {
  const result = await detectSeals(pixels, platform);
  searchedFrames.set(pixels, result);
  const { finds, foreignCodes } = result;
  const read = finds.filter(isSeal);
  const shown = [...read, ...finds.filter((find) => find.hasFinderPatterns && !isSeal(find))];
  const seals = shown.map(({ pose, reading }) => ({
    outline: outlineOf(pose),
    barcode: reading.barcode !== undefined,
    ring: reading.ring !== undefined,
  }));
  const unfinished = shown.find((find) => !hasBothChannels(find));
  const isEmpty = shown.length === 0 && foreignCodes === 0;
  const advice = unfinished ? adviceOn(unfinished, pixels) : isEmpty && isDark(pixels) ? 'more-light' : undefined;
  return { seals, foreignCode: foreignCodes > 0, advice, readings: read.map(({ reading }) => reading) };
}

function adviceOn({ pose, reading }: Detection, pixels: Pixels): FrameScan['advice'] {
  const isCutOff = !outlineOf(pose).every((point) => contains(pixels, point));
  if (isCutOff && !reading.ring) return 'whole-ring';
  if (isDark(pixels)) return 'more-light';
  // Ring cells are far larger than modules, so where the barcode is read, the ring is hidden and not blurred.
  if (reading.barcode) return 'whole-ring';
  return scaleOf(pose) < SMALL_SCALE ? 'closer' : 'steadier';
}

function isDark({ width, height, data }: Pixels): boolean {
  const greenAt = (probe: number): number => data[4 * Math.floor((probe * width * height) / LIGHT_PROBES) + 1] ?? 0;
  return mean(tabulate(LIGHT_PROBES, greenAt)) < DARK_FRAME;
}
