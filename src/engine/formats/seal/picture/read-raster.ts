import { UnsupportedError } from '../../../documents/unsupported.ts';
import { MalformedError } from '../../../errors.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import { isAnimated } from '../../../picture/frames.ts';
import { enforcePictureSize, rasterKind } from '../../../picture/kind.ts';
import { quote } from '../../../report/wording.ts';
import { readPixels } from './read-pixels.ts';
import type { Shown } from './shown.ts';

const EXPORT_AS_JPEG =
  'Export the photo as JPEG and add that. On an iPhone, Settings, Camera, Formats, Most Compatible takes photos as JPEG.';

/** `bytes` are those of `file`, or of a picture inside it. */
export async function readRaster(bytes: Uint8Array, file: EvidenceFile): Promise<Shown> {
  const { path, platform } = file;
  enforcePictureSize(bytes, path);
  const pixels = await platform.decodePicture(bytes).catch((error: unknown) => {
    if (!(error instanceof MalformedError) || rasterKind(bytes) !== 'HEIC') throw error;
    throw new UnsupportedError('it is a HEIC photo, which cannot be opened here', EXPORT_AS_JPEG);
  });
  const { readings, foreignCodes } = await readPixels(pixels, platform);
  const message = `Only the first frame of the animation in ${quote(path)} was read.`;
  return {
    sightings: readings.map((reading) => ({ file, reading, exact: false })),
    foreignCode: foreignCodes > 0,
    unread: isAnimated(bytes) ? [{ code: 'seal.unread-frames', message, files: [path] }] : [],
  };
}
