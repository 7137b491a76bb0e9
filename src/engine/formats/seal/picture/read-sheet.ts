// Finds every seal on a page that can be drawn at any size: one look at all of it, then a closer one where it is busy.
import { MalformedError } from '../../../errors.ts';
import { grayViews } from '../../../picture/gray.ts';
import { type Box, type Sheet, areaOf, boxAround, contains, sizeOf, wholeSheet } from '../../../picture/sheet.ts';
import type { Pixels, Platform } from '../../../platform.ts';
import { findSeals, isSeal, isWhole } from '../reader/find-seals.ts';
import { outlineOf } from '../reader/pose.ts';
import { busyAreas } from './busy-areas.ts';
import type { Reading } from './reading.ts';
import { addsNothing } from './shown.ts';

/** A seal and its place, in the sheet's units. */
interface Placed {
  reading: Reading;
  /** Whether both channels were read. */
  whole: boolean;
  box: Box;
}

export interface Look {
  finds: Placed[];
  foreignCode: boolean;
}

const MOST_OVERVIEW_PIXELS = 16e6;
const MOST_CLOSE_UP_PIXELS = 40e6;
/** Browsers make no canvas much longer than this. */
const MOST_SIDE = 16_000;
/** A seal drawn this wide gains nothing from a closer look. */
const AMPLE_SEAL_PIXELS = 600;
const CLOSE_UP = { side: 1000, leastZoom: 4, mostZoom: 8 };

/** `wanted` is the scale of the first look, which a very large sheet does not get. */
export async function readSheet(sheet: Sheet, wanted: number, platform: Platform): Promise<Look> {
  const scale = Math.min(wanted, mostScale(sheet, MOST_OVERVIEW_PIXELS));
  const overview = await look(sheet, scale, wholeSheet(sheet, scale), platform);
  let { finds, foreignCode } = overview;
  const known = finds
    .filter(({ whole, box }) => whole || sizeOf(box).width * scale > AMPLE_SEAL_PIXELS)
    .map(({ box }) => scaled(box, scale));
  const mostZoom = Math.min(CLOSE_UP.mostZoom, (sheet.mostScale ?? Infinity) / scale);
  const [onWhite] = grayViews(overview.pixels);
  for (const area of onWhite ? busyAreas(onWhite, known) : []) {
    const size = sizeOf(area);
    const fitting = Math.max(CLOSE_UP.leastZoom, CLOSE_UP.side / Math.max(size.width, size.height));
    const zoom = Math.min(fitting, mostZoom, mostScale(size, MOST_CLOSE_UP_PIXELS));
    const closeUp = await look(sheet, scale * zoom, scaled(area, zoom, Math.round), platform);
    finds = closeUp.finds.reduce(withFind, finds);
    foreignCode ||= closeUp.foreignCode;
  }
  return { finds: finds.sort(inReadingOrder), foreignCode };
}

export async function look(
  sheet: Sheet,
  scale: number,
  box: Box,
  platform: Platform,
): Promise<Look & { pixels: Pixels }> {
  if (!(areaOf(box) > 0)) throw new MalformedError('it has no size');
  const pixels = await sheet.draw(scale, box);
  const survey = await findSeals(pixels, platform);
  const finds = survey.finds.filter(isSeal).map((find) => {
    const outline = outlineOf(find.pose).map(({ x, y }) => ({ x: x + box.left, y: y + box.top }));
    return { reading: find.reading, whole: isWhole(find), box: scaled(boxAround(outline), 1 / scale) };
  });
  return { finds, foreignCode: survey.foreignCodes > 0, pixels };
}

/** Of two looks at one place, the fuller stands. Two that disagree both do. */
function withFind(finds: Placed[], find: Placed): Placed[] {
  const centre = { x: (find.box.left + find.box.right) / 2, y: (find.box.top + find.box.bottom) / 2 };
  const here = finds.filter(({ box }) => contains(box, centre));
  if (here.some(({ reading }) => addsNothing(find.reading, reading))) return finds;
  return [...finds.filter((other) => !here.includes(other) || !addsNothing(other.reading, find.reading)), find];
}

function inReadingOrder({ box: a }: Placed, { box: b }: Placed): number {
  return a.top < b.bottom && b.top < a.bottom ? a.left - b.left : a.top - b.top;
}

function mostScale({ width, height }: { width: number; height: number }, pixels: number): number {
  return Math.min(Math.sqrt(pixels / (width * height)), MOST_SIDE / Math.max(width, height));
}

function scaled({ left, top, right, bottom }: Box, by: number, round = (value: number) => value): Box {
  return { left: round(left * by), top: round(top * by), right: round(right * by), bottom: round(bottom * by) };
}
