import { quote } from '../../../encoding/wording.ts';
import { type XmlElement, descendants } from '../../../encoding/xml.ts';
import { asMalformed } from '../../../errors.ts';
import { parseXmlWithinLimit } from '../../../imaging/parse-within.ts';
import { isDrawable, withDrawablePictures } from '../../../imaging/svg-pictures.ts';
import { type SvgSheet, openSvg } from '../../../imaging/svg.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import { limitError } from '../../../limits.ts';
import { SEAL_NAMESPACE } from '../geometry.ts';
import { ARTWORK_SIDE, fillsSheet, isSquare, shownInSvg } from './read-artwork.ts';
import { type SheetScan, readCloseUps, readOverview } from './read-sheet.ts';
import { EMPTY_READING } from './reading.ts';
import { type Caveats, type Shown, allCaveats, animationCaveats, skippedPartCaveats } from './shown.ts';
import { ownCopies } from './svg-metadata.ts';

const PAGE_SIDE = 2000;
/** A shorter drawing is skipped: a barcode drawn in shapes takes several times as many characters. */
const MIN_DRAWING_LENGTH = 4000;
const ANIMATION = /^(?:set|animate.*)$/i;

/** Draws an SVG and reads its pixels. Its metadata is one more copy of the record, and never a channel. */
export async function readSvg(original: string, file: EvidenceFile): Promise<Shown> {
  const { path, platform } = file;
  let root: XmlElement | undefined;
  try {
    const text = await withDrawablePictures(original, path, platform);
    root = parseXmlWithinLimit('svgElements', text, path);
    const sheet = await openSvg(text, path, platform);
    const seen = await readDrawing(sheet, file);
    const isBareSeal = !sheet.holdsPictures && seen.finds.some((find) => fillsSheet(sheet, find));
    const shown = shownInSvg(seen, root, file, isBareSeal);
    return { ...shown, ...undrawnParts(root, file, shown.sightings.length > 0) };
  } catch (error) {
    const problem = asMalformed(error);
    // resvg has its own limit of a million elements when it expands references.
    if (problem.message.includes('nodes limit')) throw limitError('svgElements', path);
    const wasSeal = root ? ownCopies(root).length > 0 : original.includes(SEAL_NAMESPACE);
    return { sightings: wasSeal ? [{ file, exact: true, reading: EMPTY_READING, problem }] : [], problem };
  }
}

/** A seal that fills its picture is read at a small size. Anything else is searched as a page. */
async function readDrawing(sheet: SvgSheet, file: EvidenceFile): Promise<SheetScan> {
  if (sheet.length < MIN_DRAWING_LENGTH && !sheet.holdsPictures) return { finds: [], foreignCode: false };
  const job = { sheet, file };
  const side = Math.max(sheet.width, sheet.height);
  if (isSquare(sheet)) {
    const first = await readOverview(job, ARTWORK_SIDE / side);
    if (first.finds.some((find) => find.whole && fillsSheet(sheet, find))) return readCloseUps(first, job);
  }
  return readCloseUps(await readOverview(job, PAGE_SIDE / side), job);
}

/** Returns caveats for the parts that a browser would show but resvg does not draw. */
function undrawnParts(root: XmlElement, file: EvidenceFile, showsSeal: boolean): Caveats {
  const elements = descendants(root);
  const isUndrawn = ({ name, attributes }: XmlElement): boolean =>
    name === 'image' ? !isDrawable(attributes.get('href') ?? '') : name === 'script' || name === 'foreignObject';
  const message = `Scripts, HTML or linked pictures in an SVG in ${quote(file.path)} were left out of its drawing.`;
  return allCaveats([
    elements.some(isUndrawn) ? skippedPartCaveats('seal.unread-pictures', message, file) : {},
    elements.some(({ name }) => ANIMATION.test(name)) ? animationCaveats(file, showsSeal) : {},
  ]);
}
