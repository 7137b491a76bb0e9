// Reads documents that are not drawn whole: the pictures in them are read one by one.
import { picturesInHtml } from '../../../documents/html.ts';
import { partsOf } from '../../../documents/kind.ts';
import { placementsIn } from '../../../documents/office.ts';
import { hasMagic, toHex } from '../../../encoding/bytes.ts';
import { decodeText } from '../../../encoding/text.ts';
import { MalformedError, asMalformed } from '../../../errors.ts';
import { openArchive } from '../../../intake/archive.ts';
import { type EvidenceFile, SNIFF_BYTES } from '../../../intake/file.ts';
import { chunksOf } from '../../../intake/source.ts';
import { enforce } from '../../../limits.ts';
import { isSvg, rasterKind } from '../../../picture/kind.ts';
import type { Omission } from '../../../report/result.ts';
import { count, quote } from '../../../report/wording.ts';
import { readRaster } from './read-raster.ts';
import { readSvg } from './read-svg.ts';
import type { Sighting } from './reading.ts';
import { type Shown, addsNothing } from './shown.ts';

/** One place in a document, and the forms in which its picture is stored. */
interface Place {
  forms: (() => Promise<Shown>)[];
  page?: number | undefined;
}

/** A barcode and a ring cannot be stored in less, so icons are passed over. */
const LEAST_PICTURE_BYTES = 600;

export function readHtml(html: string, file: EvidenceFile): Promise<Shown> {
  const byHash = new Map<string, Shown>();
  const readOnce = async (bytes: Uint8Array): Promise<Shown> => {
    const hash = toHex(await file.platform.digest('SHA-256', { size: bytes.length, stream: () => chunksOf(bytes) }));
    // A page's data URIs also hold fonts and sound.
    const shown = byHash.get(hash) ?? (await readBytes(bytes, file)) ?? { sightings: [] };
    byHash.set(hash, shown);
    return shown;
  };
  function* places(): Generator<Place> {
    for (const all of picturesInHtml(html, file.path)) {
      const forms = all.filter(({ length }) => length >= LEAST_PICTURE_BYTES).map((bytes) => () => readOnce(bytes));
      if (forms.length > 0) yield { forms };
    }
  }
  return readPlaces(places(), file);
}

export async function readOffice(file: EvidenceFile): Promise<Shown> {
  const placements = await placementsIn(partsOf(file, await file.memo(openArchive)));
  const readPart = async (part: EvidenceFile): Promise<Shown> =>
    (await readBytes(await part.bytes(), file)) ?? {
      sightings: [],
      problem: new MalformedError('its type is not known'),
    };
  return readPlaces(
    placements.map(({ forms, page }) => ({ page, forms: forms.map((part) => () => part.memo(readPart)) })),
    file,
  );
}

async function readBytes(bytes: Uint8Array, file: EvidenceFile): Promise<Shown | undefined> {
  if (rasterKind(bytes)) return readRaster(bytes, file);
  if (hasMagic(bytes, '%PDF-')) return (await import('./read-pdf.ts')).readPdf(bytes, file);
  return isSvg(decodeText(bytes.subarray(0, SNIFF_BYTES), true)) ? readSvg(decodeText(bytes), file) : undefined;
}

async function readPlaces(places: Iterable<Place>, file: EvidenceFile): Promise<Shown> {
  const { path } = file;
  const sightings: Sighting[] = [];
  const unread = new Map<string, Omission>();
  let [pictures, failures, foreignCode] = [0, 0, false];
  for (const { forms, page } of places) {
    enforce('documentPictures', (pictures += forms.length), path);
    const all: Shown[] = [];
    for (const read of forms)
      all.push(await read().catch((error: unknown) => ({ sightings: [], problem: asMalformed(error) })));
    for (const sighting of all.map((shown) => shown.sightings).reduce(withForm))
      sightings.push({ ...sighting, ...(page && { page }) });
    for (const omission of all.flatMap((shown) => shown.unread ?? [])) unread.set(omission.message, omission);
    if (all.some(({ problem }) => problem)) failures++;
    foreignCode ||= all.some((shown) => shown.foreignCode);
  }
  if (failures > 0) {
    const message = `${count(failures, 'picture')} in ${quote(path)} could not be opened.`;
    unread.set(message, { code: 'seal.unread-pictures', message, files: [path] });
  }
  return { sightings, unread: [...unread.values()], foreignCode };
}

/**
 * The same seal in two forms of a picture is one seal. Forms that disagree are each reported, as viewers differ in
 * which they show.
 */
function withForm(seen: Sighting[], form: Sighting[]): Sighting[] {
  const left = [...seen];
  const merged = form.map((sighting) => {
    const index = left.findIndex((other) => standsFor(other, sighting) || standsFor(sighting, other));
    const [same] = index < 0 ? [] : left.splice(index, 1);
    return same && standsFor(same, sighting) ? same : sighting;
  });
  return [...left, ...merged];
}

/** A blurred fallback tells nothing new. A seal's own SVG always does: it must be whole, and it has metadata. */
function standsFor(kept: Sighting, other: Sighting): boolean {
  return (
    (kept.reading === other.reading && kept.embedded === other.embedded) ||
    (!other.exact && !other.embedded && addsNothing(other.reading, kept.reading))
  );
}
