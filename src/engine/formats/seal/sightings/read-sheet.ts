// Finds every seal on a page that can be drawn at any size: first in an overview, then in close-ups of busy areas.
import { MalformedError } from '../../../errors.ts';
import { type Point, grayViews } from '../../../imaging/gray.ts';
import { type Box, type Sheet, areaOf, boxAround, centreOf, sizeOf, wholeSheet } from '../../../imaging/sheet.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import type { Pixels } from '../../../platform.ts';
import { hasBothChannels } from '../decoder/detect-seals.ts';
import { outlineOf } from '../decoder/pose.ts';
import { busyAreas } from './busy-areas.ts';
import { readPixels } from './read-pixels.ts';
import { type Reading, addsNothing } from './reading.ts';

/** A seal or a lookalike, and the box around its border in the sheet's units. */
export interface PlacedSeal {
  reading: Reading;
  /** Whether both channels were read. */
  whole: boolean;
  box: Box;
}

export interface SheetScan {
  finds: PlacedSeal[];
  foreignCode: boolean;
}

interface DrawnScan extends SheetScan {
  pixels: Pixels;
  scale: number;
}

interface Job {
  sheet: Sheet;
  file: EvidenceFile;
}

const MAX_OVERVIEW_PIXELS = 16e6;
const MAX_CLOSE_UP_PIXELS = 40e6;
/** Keeps a long, thin sheet to a few tiles. */
const MAX_SIDE = 16_000;
/** A seal drawn this wide gains nothing from a close-up. */
const AMPLE_SEAL_PIXELS = 600;
const CLOSE_UP = { side: 1000, minZoom: 4, mostZoom: 8 };

/** Reads all of a sheet. A very large one is drawn at less than the scale that is wanted. */
export function readOverview(job: Job, wanted: number): Promise<DrawnScan> {
  const scale = Math.min(wanted, maxScaleFor(job.sheet, MAX_OVERVIEW_PIXELS));
  return readRegion(wholeSheet(job.sheet, scale), scale, job);
}

/** Adds the seals that were too small to be read in the overview. */
export async function readCloseUps(overview: DrawnScan, job: Job): Promise<SheetScan> {
  const { scale } = overview;
  let { finds, foreignCode } = overview;
  const maxZoom = Math.min(CLOSE_UP.mostZoom, (job.sheet.maxScale ?? Infinity) / scale);
  for (const area of unexplainedAreas(overview)) {
    const size = sizeOf(area);
    const fitting = Math.max(CLOSE_UP.minZoom, CLOSE_UP.side / Math.max(size.width, size.height));
    const zoom = Math.min(fitting, maxZoom, maxScaleFor(size, MAX_CLOSE_UP_PIXELS));
    const closeUp = await readRegion(scaled(area, zoom, Math.round), scale * zoom, job);
    finds = closeUp.finds.reduce(mergeDetection, finds);
    foreignCode ||= closeUp.foreignCode;
  }
  return { finds: finds.sort(inReadingOrder), foreignCode };
}

/** Returns the areas of the overview that have a barcode's texture, but where no seal was read. */
export function unexplainedAreas({ finds, pixels, scale }: DrawnScan): Box[] {
  const settled = finds
    .filter(({ whole, box }) => whole || sizeOf(box).width * scale > AMPLE_SEAL_PIXELS)
    .map(({ box }) => scaled(box, scale));
  const [onWhite] = grayViews(pixels);
  return onWhite ? busyAreas(onWhite, (point) => settled.some((box) => isWithinBorder(box, point))) : [];
}

async function readRegion(box: Box, scale: number, { sheet, file }: Job): Promise<DrawnScan> {
  if (!(areaOf(box) > 0)) throw new MalformedError('it has no size');
  const pixels = await sheet.draw(scale, box);
  const { finds, foreignCode } = await readPixels(pixels, file.platform, file.path);
  const placed = finds.map((find) => {
    const outline = outlineOf(find.pose).map(({ x, y }) => ({ x: x + box.left, y: y + box.top }));
    return { reading: find.reading, whole: hasBothChannels(find), box: scaled(boxAround(outline), 1 / scale) };
  });
  return { finds: placed, foreignCode, pixels, scale };
}

/** Adds a detection. Of two at the same place, keeps the one that read more, or both if they disagree. */
function mergeDetection(finds: PlacedSeal[], find: PlacedSeal): PlacedSeal[] {
  const here = finds.filter(({ box }) => isWithinBorder(box, centreOf(find.box)));
  if (here.some(({ reading }) => addsNothing(find.reading, reading))) return finds;
  return [...finds.filter((other) => !here.includes(other) || !addsNothing(other.reading, find.reading)), find];
}

/** Tests against the ellipse inside the box, because another seal could fit in the box's corners. */
function isWithinBorder({ left, top, right, bottom }: Box, { x, y }: Point): boolean {
  const across = (2 * x - left - right) / (right - left);
  const down = (2 * y - top - bottom) / (bottom - top);
  return across * across + down * down <= 1;
}

function inReadingOrder({ box: a }: PlacedSeal, { box: b }: PlacedSeal): number {
  return a.top < b.bottom && b.top < a.bottom ? a.left - b.left : a.top - b.top;
}

function maxScaleFor({ width, height }: { width: number; height: number }, pixels: number): number {
  return Math.min(Math.sqrt(pixels / (width * height)), MAX_SIDE / Math.max(width, height));
}

function scaled({ left, top, right, bottom }: Box, by: number, round = (value: number) => value): Box {
  return { left: round(left * by), top: round(top * by), right: round(right * by), bottom: round(bottom * by) };
}
