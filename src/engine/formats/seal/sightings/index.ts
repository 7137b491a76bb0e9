// Chooses the reader for a picture or document, and words the remark for a file in which no seal is found.
import { quote } from '../../../encoding/wording.ts';
import { UnsupportedError, asMalformed, remedyFor } from '../../../errors.ts';
import { rasterKind } from '../../../imaging/kind.ts';
import { isCompoundOfficeFile, isPdf, isTiff, markupKind } from '../../../intake/document-kind.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import { lazy } from '../../../lazy.ts';
import { isPastLimit } from '../../../limits.ts';
import type { DocumentJob } from '../../../platform.ts';
import { unverified } from '../../../report/checks.ts';
import type { Check } from '../../../report/result.ts';
import { SEAL_NAMESPACE } from '../geometry.ts';
import { fromMessage } from './message.ts';
import { isLookalike } from './reading.ts';
import type { Shown } from './shown.ts';

const MAX_ARTWORK_BYTES = 1024 * 1024;

export const RETAKE = {
  text: 'Take another picture: sharp, evenly lit, and with the whole ring in view.',
  action: 'retake',
} as const;

const ADD_THE_SEAL = {
  text: 'If you can see a seal in it, enlarge the seal, take a screenshot and add that. Otherwise ask the issuer for the seal.',
  action: 'add-files',
} as const;

/** The seals that a file shows. Undefined where it is neither a picture nor a document. */
export async function readPicture(file: EvidenceFile): Promise<Shown | undefined> {
  if (rasterKind(file.head)) return readAndExplain(file, 'picture', readRaster);
  if (isPdf(file)) return readAndExplain(file, 'document', () => readInWorker('pdf', file));
  if (isTiff(file)) return readAndExplain(file, 'document', () => readInWorker('tiff', file));
  if (isCompoundOfficeFile(file)) return readAndExplain(file, 'document', refuseCompoundFile);
  const markup = markupKind(file);
  return (
    markup && (markup === 'svg' ? readAndExplain(file, 'picture', readSvg) : readAndExplain(file, 'document', readHtml))
  );
}

/** For a ZIP that is known to be an Office document. */
export function readOfficeDocument(file: EvidenceFile): Promise<Shown> {
  return readAndExplain(file, 'document', () => readInWorker('office', file));
}

async function readInWorker(kind: DocumentJob['kind'], file: EvidenceFile): Promise<Shown> {
  return fromMessage(await file.platform.readDocument({ kind, path: file.path, bytes: await file.bytes() }), file);
}

async function readRaster(file: EvidenceFile): Promise<Shown> {
  return (await lazy(import('./read-raster.ts'))).readRasterFile(file);
}

async function readSvg(file: EvidenceFile): Promise<Shown> {
  const text = file.size <= MAX_ARTWORK_BYTES ? await file.text() : '';
  const artwork =
    text.includes(SEAL_NAMESPACE) && (await (await lazy(import('./read-artwork.ts'))).readArtwork(text, file));
  return artwork || readInWorker('svg', file);
}

async function readHtml(file: EvidenceFile): Promise<Shown> {
  return /<svg|data:|srcdoc/i.test(await file.text()) ? readInWorker('html', file) : { sightings: [] };
}

function refuseCompoundFile(): Promise<Shown> {
  const cause = 'it is protected by a password, or is in an older Office format';
  return Promise.reject(new UnsupportedError(cause, 'Open it, export it as a PDF without a password, and add that.'));
}

type Kind = 'picture' | 'document';

async function readAndExplain(
  file: EvidenceFile,
  kind: Kind,
  read: (file: EvidenceFile) => Promise<Shown>,
): Promise<Shown> {
  const shown = await read(file).catch((error: unknown): Shown =>
    isPastLimit(error) ? { sightings: [], refusal: error } : { sightings: [], problem: asMalformed(error) },
  );
  // Drop lookalikes if the file shows no seal, since they may be any round QR code. Keep them beside a seal, where a
  // person would assume that they had been checked too.
  const sightings = shown.sightings.every(isLookalike) ? [] : shown.sightings;
  return { ...shown, kind, sightings, remark: whyNoSeal(quote(file.path), kind, shown) };
}

function whyNoSeal(name: string, kind: Kind, { problem, foreignCode, unread = [] }: Shown): Check {
  if (problem) {
    const message = `${name} cannot be read: ${problem.message}.`;
    return problem instanceof UnsupportedError
      ? unverified('intake.unsupported', message, { text: problem.remedy, action: 'add-files' })
      : unverified('intake.damaged', message, { text: remedyFor(problem) });
  }
  const caveats = unread.map(({ message }) => ` ${message}`).join('');
  if (kind === 'document') {
    const code = foreignCode ? ' It holds a QR code that is not a seal.' : '';
    return unverified('seal.not-found', `No seal was found in the document ${name}.${code}${caveats}`, ADD_THE_SEAL);
  }
  return foreignCode
    ? unverified('seal.not-a-seal', `The QR code in ${name} is not a seal.${caveats}`)
    : unverified('seal.not-found', `No seal could be read in ${name}.${caveats}`);
}
