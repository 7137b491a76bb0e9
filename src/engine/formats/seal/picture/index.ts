import { asMalformed } from '../../../errors.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import { enforcePictureSize, isSvg, rasterKind } from '../../../picture/kind.ts';
import { unverified } from '../../../report/checks.ts';
import type { Check } from '../../../report/result.ts';
import { quote } from '../../../report/wording.ts';
import type { Picture } from './reading.ts';

export const RETAKE = {
  text: 'Take another picture: sharp, evenly lit, and with the whole ring in view.',
  action: 'retake',
} as const;

/** The seals that a file shows. Undefined where it is no picture. */
export async function readPicture(file: EvidenceFile): Promise<Picture | undefined> {
  const read = rasterKind(file.head) ? readRaster : isSvg(file.headText) ? readVector : undefined;
  const picture = await read?.(file).catch((error: unknown): Picture => ({
    sightings: [],
    problem: asMalformed(error),
  }));
  return picture && { remark: whyNoSeal(file, picture), ...picture };
}

async function readVector(file: EvidenceFile): Promise<Picture> {
  const { readSvg } = await import('./read-svg.ts');
  return readSvg(await file.text(), file);
}

async function readRaster(file: EvidenceFile): Promise<Picture> {
  const bytes = await file.bytes();
  enforcePictureSize(bytes, file.path);
  const [pixels, { readPixels }] = await Promise.all([file.platform.decodePicture(bytes), import('./read-pixels.ts')]);
  const { readings, foreignCodes } = await readPixels(pixels, file.platform);
  const sightings = readings.map((reading) => ({ file, reading, exact: false }));
  if (foreignCodes === 0) return { sightings };
  return { sightings, remark: unverified('seal.not-a-seal', `The QR code in ${quote(file.path)} is not a seal.`) };
}

function whyNoSeal({ path }: EvidenceFile, { problem }: Picture): Check {
  if (problem) return unverified('intake.damaged', `${quote(path)} cannot be read: ${problem.message}.`);
  return unverified('seal.not-found', `No seal could be read in ${quote(path)}.`);
}
