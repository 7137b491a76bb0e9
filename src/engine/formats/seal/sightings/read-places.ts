// Reads documents that are not drawn whole: the pictures in them are read one by one.
import { takeFirst } from '../../../collections.ts';
import { hasMagic } from '../../../encoding/bytes.ts';
import { decodeText } from '../../../encoding/text.ts';
import { count, quote } from '../../../encoding/wording.ts';
import { MalformedError, UnsupportedError, asMalformed } from '../../../errors.ts';
import type { Reader } from '../../../imaging/documents/reader.ts';
import { rasterKind } from '../../../imaging/kind.ts';
import { isSvg } from '../../../intake/document-kind.ts';
import { type EvidenceFile, SNIFF_BYTES } from '../../../intake/file.ts';
import { lazy } from '../../../lazy.ts';
import { enforce } from '../../../limits.ts';
import { readRaster } from './read-raster.ts';
import { readSvg } from './read-svg.ts';
import { type Sighting, addsNothing, isLookalike } from './reading.ts';
import { type Shown, allCaveats, failedPartCaveats, skippedPartCaveats } from './shown.ts';

/** One place in a document, and the forms in which its picture is stored. */
export interface Place {
  forms: (() => Promise<Shown>)[];
  page?: number | undefined;
}

/** A picture that is in another file, or of a type that is not read. */
export const UNOPENED_PICTURE: Shown = {
  sightings: [],
  problem: new MalformedError('it is not a picture that can be read'),
};

export async function readPlaces(places: Iterable<Place>, file: EvidenceFile): Promise<Shown> {
  const sightings: Sighting[] = [];
  const parts: Shown[] = [];
  let unopened = 0;
  for (const { forms, page } of places) {
    const inPlace: Shown[] = [];
    for (const read of forms) {
      const shown = await read();
      inPlace.push(shown);
      if (shown !== UNOPENED_PICTURE) enforce('documentPictures', parts.push(shown), file.path);
    }
    const merged = inPlace.map((shown) => shown.sightings).reduce(mergeForm, []);
    for (const sighting of merged) sightings.push({ ...sighting, ...(page && { page }) });
    if (inPlace.some(({ problem }) => problem)) unopened++;
  }
  const message = `${count(unopened, 'picture')} in ${quote(file.path)} could not be opened.`;
  const caveats = allCaveats([...parts, unopened > 0 ? skippedPartCaveats('seal.unread-pictures', message, file) : {}]);
  return { sightings, foreignCode: parts.some(({ foreignCode }) => foreignCode), ...caveats };
}

/** Undefined where the bytes are not a picture or a PDF. */
export async function readEmbedded(bytes: Uint8Array, reader: Reader): Promise<Shown | undefined> {
  const { file } = reader;
  reader.onNext();
  try {
    if (rasterKind(bytes)) return await readRaster(bytes, file);
    if (hasMagic(bytes, '%PDF-')) return await (await lazy(import('./read-pdf.ts'))).readPdf(bytes, reader);
  } catch (error) {
    return asMalformed(error) instanceof UnsupportedError ? UNOPENED_PICTURE : damagedPicture(file);
  }
  if (!/^\s*</.test(decodeText(bytes.subarray(0, SNIFF_BYTES), true))) return undefined;
  // A long comment can push the first element out of the head.
  const text = decodeText(bytes);
  return isSvg(text) ? readSvg(text, file) : undefined;
}

/** A damaged picture keeps the file's seals from being VERIFIED: a viewer shows what it can, and that may be a seal. */
export function damagedPicture(file: EvidenceFile): Shown {
  const message = `A picture in ${quote(file.path)} is damaged, and was not read.`;
  const remedy = 'Print the document to a PDF, and check that.';
  return { sightings: [], ...failedPartCaveats('seal.unread-pictures', message, remedy, file) };
}

/**
 * Merges the sightings from another form of the same picture, such as an SVG's PNG fallback. The same seal in both
 * counts once. Forms that disagree are each reported, since viewers differ in which form they show.
 */
function mergeForm(seen: Sighting[], form: Sighting[]): Sighting[] {
  const left = [...seen];
  // Match lookalikes last, since any seal supersedes a lookalike.
  const merged = form
    .toSorted((a, b) => Number(isLookalike(a)) - Number(isLookalike(b)))
    .map((sighting) => {
      const fuller = takeFirst(left, (other) => supersedes(other, sighting));
      if (!fuller) takeFirst(left, (other) => supersedes(sighting, other));
      return fuller ?? sighting;
    });
  return [...left, ...merged];
}

/**
 * Whether `other` can be dropped in favour of `kept`, as a blurred fallback can. A seal's own SVG is dropped only as an
 * exact duplicate, because both its channels must be readable and it has metadata.
 */
function supersedes(kept: Sighting, other: Sighting): boolean {
  return (
    (kept.reading === other.reading && kept.embedded === other.embedded) ||
    (!other.exact && !other.embedded && addsNothing(other.reading, kept.reading))
  );
}
