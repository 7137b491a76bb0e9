import { quote } from '../../../encoding/wording.ts';
import { type XmlElement, descendants } from '../../../encoding/xml.ts';
import { asMalformed } from '../../../errors.ts';
import { parseWithin } from '../../../imaging/parse-within.ts';
import { sizeOf } from '../../../imaging/sheet.ts';
import { isDrawable, withDrawablePictures } from '../../../imaging/svg-pictures.ts';
import { type SvgSheet, openSvg } from '../../../imaging/svg.ts';
import type { Workload } from '../../../imaging/workload.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import type { Platform } from '../../../platform.ts';
import { SEAL_NAMESPACE } from '../geometry.ts';
import { type Look, type Placed, look, lookCloser } from './read-sheet.ts';
import { NOTHING_READ } from './reading.ts';
import { type Caveats, type Shown, allCaveats, laterFrames, passedOver } from './shown.ts';
import { metadataTexts, ownCopies, pairWithCopies } from './svg-metadata.ts';

/** A seal that fills its picture is read at the first size. Anything else is searched as a page. */
const SIDES = { artwork: 512, page: 2000 };
/** A barcode drawn in shapes takes several times as many characters. */
const LEAST_DRAWING_LENGTH = 4000;
const ANIMATION = /^(?:set|animate.*)$/i;

/** Draws an SVG and reads its pixels. Its metadata is one more copy of the record, and never a channel. */
export async function readSvg(original: string, file: EvidenceFile, workload: Workload): Promise<Shown> {
  const { path, platform } = file;
  let root: XmlElement | undefined;
  try {
    const text = await withDrawablePictures(original, path, platform);
    root = parseWithin('svgElements', text, path);
    const sheet = await openSvg(text, root, platform, workload);
    const { finds, foreignCode } = await readDrawing(sheet, platform, workload);
    const readings = finds.map(({ reading }) => reading);
    const seals = pairWithCopies(readings, root, path);
    // On a page or a photo, a channel may be unreadable through no fault of the seal. In its own artwork it may not.
    const isBareSeal = !sheet.holdsPictures && finds.some((find) => fills(sheet, find));
    const exact = seals.length === 1 && (ownCopies(root).length > 0 || isBareSeal);
    return {
      sightings: seals.map((seal) => ({ ...seal, file, exact })),
      foreignCode,
      metadata: metadataTexts(root),
      ...undrawnParts(root, file, seals.length > 0),
    };
  } catch (error) {
    const problem = asMalformed(error);
    const wasSeal = root ? ownCopies(root).length > 0 : original.includes(SEAL_NAMESPACE);
    return { sightings: wasSeal ? [{ file, exact: true, reading: NOTHING_READ, problem }] : [], problem };
  }
}

async function readDrawing(sheet: SvgSheet, platform: Platform, workload: Workload): Promise<Look> {
  if (sheet.length < LEAST_DRAWING_LENGTH && !sheet.holdsPictures) return { finds: [], foreignCode: false };
  const job = { sheet, platform, workload };
  const side = Math.max(sheet.width, sheet.height);
  if (isSquare(sheet)) {
    const first = await look(job, SIDES.artwork / side);
    if (first.finds.some((find) => find.whole && fills(sheet, find))) return lookCloser(first, job);
  }
  return lookCloser(await look(job, SIDES.page / side), job);
}

function isSquare({ width, height }: SvgSheet): boolean {
  return Math.abs(width - height) < 0.05 * width;
}

function fills(sheet: SvgSheet, { box }: Placed): boolean {
  return isSquare(sheet) && sizeOf(box).width > 0.8 * sheet.width;
}

/** What a browser would show, and resvg does not. */
function undrawnParts(root: XmlElement, file: EvidenceFile, showsSeal: boolean): Caveats {
  const elements = descendants(root);
  const isUndrawn = ({ name, attributes }: XmlElement): boolean =>
    name === 'image' ? !isDrawable(attributes.get('href') ?? '') : name === 'script' || name === 'foreignObject';
  const message = `Scripts, HTML or linked pictures in an SVG in ${quote(file.path)} were left out of its drawing.`;
  return allCaveats([
    elements.some(isUndrawn) ? passedOver('seal.unread-pictures', message, file) : {},
    elements.some(({ name }) => ANIMATION.test(name)) ? laterFrames(file, showsSeal) : {},
  ]);
}
