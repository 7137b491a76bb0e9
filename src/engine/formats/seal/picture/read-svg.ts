import { fromBase64, utf8 } from '../../../encoding/bytes.ts';
import { decodeDataUri } from '../../../encoding/data-uri.ts';
import { type XmlElement, descendants, parseXml } from '../../../encoding/xml.ts';
import { MalformedError, asMalformed, attempt, orUndefined } from '../../../errors.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import { enforce } from '../../../limits.ts';
import { rasterKind } from '../../../picture/kind.ts';
import { sizeOf, wholeSheet } from '../../../picture/sheet.ts';
import { type SvgSheet, openSvg } from '../../../picture/svg.ts';
import type { Platform } from '../../../platform.ts';
import { decodeBarcode } from '../barcode.ts';
import { SEAL_NAMESPACE } from '../geometry.ts';
import { type SignedRecord, parseRecord, parseSignature } from '../record.ts';
import { readRaster } from './read-raster.ts';
import { type Look, look, readSheet } from './read-sheet.ts';
import { NOTHING_READ, type Reading, type Sighting } from './reading.ts';
import type { Shown } from './shown.ts';

/** A seal that fills its picture is read at the first size. Anything else is searched as a page. */
const SIDES = { artwork: 768, page: 2000 };
/** A barcode drawn in shapes takes several times as many characters. */
const LEAST_DRAWING_LENGTH = 4000;

/** Draws an SVG and reads its pixels. Its metadata is one more copy of the record, and never a channel. */
export async function readSvg(text: string, file: EvidenceFile): Promise<Shown> {
  let root: XmlElement | undefined;
  try {
    root = parseXml(text, file.path);
    const sheet = await openSvg(text, root, file.path, file.platform);
    const { finds, foreignCode } = await readDrawing(sheet, file.platform);
    const elements = descendants(root);
    const readings = [...finds.map(({ reading }) => reading), ...(await readUndrawn(elements, file))];
    const copies = elements.filter(isCopy);
    enforce('documentPictures', copies.length, file.path);
    // A seal that is only defined, for another SVG on the page to draw, is not missing its drawing.
    const defined = new Set(definedIn(root));
    const seals = pair(readings, copies).filter(
      ({ copy, reading }) => !copy || !defined.has(copy) || reading !== NOTHING_READ,
    );
    const exact = seals.length === 1 && isOwnArtwork(root, sheet, copies);
    const sightings = seals.map(({ reading, embedded }) => ({ file, exact, reading, ...(embedded && { embedded }) }));
    return { sightings, foreignCode, metadata: elements.filter(({ name }) => name === 'metadata').flatMap(textsIn) };
  } catch (error) {
    const problem = asMalformed(error);
    const wasSeal = root ? hasOwnCopy(root) : text.includes(SEAL_NAMESPACE);
    return { sightings: wasSeal ? [{ file, exact: true, reading: NOTHING_READ, problem }] : [], problem };
  }
}

async function readDrawing(sheet: SvgSheet, platform: Platform): Promise<Look> {
  if (sheet.length < LEAST_DRAWING_LENGTH && !sheet.holdsPictures) return { finds: [], foreignCode: false };
  const side = Math.max(sheet.width, sheet.height);
  if (isSquare(sheet)) {
    const scale = SIDES.artwork / side;
    const first = await look(sheet, scale, wholeSheet(sheet, scale), platform);
    if (first.finds.some(({ whole, box }) => whole && sizeOf(box).width > 0.9 * side)) return first;
  }
  return readSheet(sheet, SIDES.page / side, platform);
}

/** Browsers show a WebP or AVIF picture inside an SVG, and resvg does not. */
async function readUndrawn(elements: readonly XmlElement[], file: EvidenceFile): Promise<Reading[]> {
  const readings: Reading[] = [];
  for (const { name, attributes } of elements) {
    const bytes = name === 'image' ? decodeDataUri(attributes.get('href') ?? '') : undefined;
    if (!bytes || !['WebP', 'AVIF'].includes(rasterKind(bytes) ?? '')) continue;
    for (const { reading } of (await readRaster(bytes, file)).sightings) readings.push(reading);
  }
  return readings;
}

/** As opposed to a page or a photo with a seal on it, where a channel may be unreadable through no fault of the seal. */
function isOwnArtwork(root: XmlElement, sheet: SvgSheet, copies: readonly XmlElement[]): boolean {
  return copies.length > 0 ? hasOwnCopy(root) : isSquare(sheet) && !sheet.holdsPictures;
}

/** Whether the SVG's own metadata, and not that of something placed in it, holds a record. */
function hasOwnCopy({ children }: XmlElement): boolean {
  return children.some(({ name, children }) => name === 'metadata' && children.some(isCopy));
}

function isSquare({ width, height }: SvgSheet): boolean {
  return Math.abs(width - height) < 0.05 * width;
}

function isCopy({ namespace, name }: XmlElement): boolean {
  return namespace === SEAL_NAMESPACE && name === 'seal';
}

function definedIn(element: XmlElement): XmlElement[] {
  return /^(?:defs|symbol)$/.test(element.name) ? descendants(element) : element.children.flatMap(definedIn);
}

function readEmbedded({ children }: XmlElement): SignedRecord {
  const textOf = (name: string): string => {
    const [only, second] = children.filter((child) => child.name === name);
    if (!only || second) throw new MalformedError(`it does not hold exactly one ${name}`);
    return only.text.replace(/\s+/g, '');
  };
  const record = fromBase64(textOf('record'));
  if (!record) throw new MalformedError('its record is not base64');
  return { record: parseRecord(record), signature: parseSignature(utf8(textOf('signature'))) };
}

interface Paired extends Pick<Sighting, 'reading' | 'embedded'> {
  copy?: XmlElement;
}

/** Gives each copy in the metadata the drawing of the same seal, or failing that any drawing that is left. */
function pair(readings: Reading[], copies: XmlElement[]): Paired[] {
  const left = readings.map((reading) => ({
    reading,
    id: orUndefined(attempt(() => decodeBarcode(reading.barcode ?? '')))?.record.seal_id,
  }));
  const matched = copies.map((copy) => {
    const embedded = attempt(() => readEmbedded(copy));
    const index = left.findIndex(({ id }) => id === orUndefined(embedded)?.record.seal_id);
    return { copy, embedded, own: index < 0 ? undefined : left.splice(index, 1)[0] };
  });
  const paired = matched.map(({ own, ...parts }) => ({
    ...parts,
    reading: (own ?? left.shift())?.reading ?? NOTHING_READ,
  }));
  return [...paired, ...left.map(({ reading }) => ({ reading }))];
}

function textsIn(metadata: XmlElement): string[] {
  const texts = descendants(metadata).flatMap(({ text, attributes }) => [text, ...attributes.values()]);
  return texts.map((text) => text.trim()).filter(Boolean);
}
