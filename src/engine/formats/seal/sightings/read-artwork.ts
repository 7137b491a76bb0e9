// A fast path for a seal's own SVG, which is the commonest evidence and takes less time to read than the document
// worker takes to start. An SVG that is small and has only plain shapes cannot take long, so it is tried on this thread
// first.
import { type XmlElement, descendants, parseXml } from '../../../encoding/xml.ts';
import { asMalformed } from '../../../errors.ts';
import { hasResvgPanicked, loadResvg, renderSvg } from '../../../imaging/resvg.ts';
import { sizeOf } from '../../../imaging/sheet.ts';
import { loadZxing } from '../../../imaging/zxing.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import { type PlacedSeal, type SheetScan, readOverview, unexplainedAreas } from './read-sheet.ts';
import type { Shown } from './shown.ts';
import { metadataTexts, ownCopies, pairWithCopies } from './svg-metadata.ts';

export const ARTWORK_SIDE = 512;
const MAX_PLAIN = { elements: 2500, attributeCharacters: 100_000 };
/** None of these can repeat another element. */
const PLAIN_ELEMENT =
  /^(?:g|path|circle|rect|title|desc|text|metadata|seal|record|signature|outputs|manifest|ancestor)$/;
/** Dashes, filters and layers can each cost more than the shape that they are on. */
const COSTLY_ATTRIBUTE = /dash|filter|opacity|clip|mask|style|blend|isolation/;

interface Size {
  width: number;
  height: number;
}

/**
 * Returns undefined unless the SVG shows one whole seal and nothing else that could be one. The caller then falls back
 * on the document worker.
 */
export async function readArtwork(text: string, file: EvidenceFile): Promise<Shown | undefined> {
  const { path, platform } = file;
  try {
    const root = parseXml(text, path);
    if (!isPlainSquare(root) || hasResvgPanicked()) return undefined;
    await Promise.all([loadResvg(platform), loadZxing(platform)]);
    const pixels = renderSvg(text, ARTWORK_SIDE);
    const seen = await readOverview({ sheet: { ...pixels, draw: () => Promise.resolve(pixels) }, file }, 1);
    const [find, second] = seen.finds;
    const isSettled = find?.whole && fillsSheet(pixels, find) && !second && unexplainedAreas(seen).length === 0;
    return isSettled ? shownInSvg(seen, root, file, true) : undefined;
  } catch (error) {
    asMalformed(error);
    return undefined;
  }
}

function isPlainSquare(root: XmlElement): boolean {
  const elements = descendants(root);
  const attributes = elements.flatMap((element) => [...element.attributes]);
  const [, , wide, high] = /^(-?\d+ ){2}(\d+) (\d+)$/.exec(root.attributes.get('viewBox') ?? '') ?? [];
  return (
    wide !== undefined &&
    wide === high &&
    root.attributes.get('width') === root.attributes.get('height') &&
    elements.length <= MAX_PLAIN.elements &&
    elements.every(({ name }, index) => index === 0 || PLAIN_ELEMENT.test(name)) &&
    attributes.every(([name]) => !COSTLY_ATTRIBUTE.test(name)) &&
    attributes.reduce((sum, [, { length }]) => sum + length, 0) <= MAX_PLAIN.attributeCharacters
  );
}

/**
 * Makes an SVG's sightings. They are `exact` only if the SVG is a seal's own artwork, where an unreadable channel is a
 * failure. On a page or a photo, a genuine seal may be unreadable.
 */
export function shownInSvg(
  { finds, foreignCode }: SheetScan,
  root: XmlElement,
  file: EvidenceFile,
  isBareSeal: boolean,
): Shown {
  const seals = pairWithCopies(
    finds.map(({ reading }) => reading),
    root,
    file.path,
  );
  const exact = seals.length === 1 && (ownCopies(root).length > 0 || isBareSeal);
  return { sightings: seals.map((seal) => ({ ...seal, file, exact })), foreignCode, metadata: metadataTexts(root) };
}

export function isSquare({ width, height }: Size): boolean {
  return Math.abs(width - height) < 0.05 * width;
}

export function fillsSheet(sheet: Size, { box }: PlacedSeal): boolean {
  return isSquare(sheet) && sizeOf(box).width > 0.8 * sheet.width;
}
