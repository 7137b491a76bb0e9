import { MalformedError, UnsupportedError } from '../../../errors.ts';
import { isAnimated } from '../../../imaging/frames.ts';
import { enforcePictureSize, rasterKind } from '../../../imaging/kind.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import { enforce } from '../../../limits.ts';
import { readPixels } from './read-pixels.ts';
import { type Shown, animationCaveats } from './shown.ts';

const EXPORT_AS_JPEG =
  'Export the photo as JPEG and add that. On an iPhone, Settings, Camera, Formats, Most Compatible takes photos as JPEG.';

/** Nearly every JPEG states its size within this. */
const JPEG_HEADER_BYTES = 1024 * 1024;

export async function readRasterFile(file: EvidenceFile): Promise<Shown> {
  const { blob, head, path } = file;
  const header = blob && rasterKind(head) === 'JPEG' && (await file.read(0, JPEG_HEADER_BYTES));
  enforce('wholeFileBytes', file.size, path);
  return header && enforcePictureSize(header, path) > 0
    ? readRaster(header, file, blob)
    : readRaster(await file.bytes(), file);
}

/** `bytes` are those of `file`, or of a picture inside it. If `whole` is given, `bytes` need only be the header. */
export async function readRaster(bytes: Uint8Array, file: EvidenceFile, whole?: Blob): Promise<Shown> {
  const { path, platform } = file;
  enforcePictureSize(bytes, path);
  const pixels = await platform.decodePicture(whole ?? bytes).catch((error: unknown) => {
    if (!(error instanceof MalformedError) || rasterKind(bytes) !== 'HEIC') throw error;
    throw new UnsupportedError('it is a HEIC photo, which cannot be opened here', EXPORT_AS_JPEG);
  });
  const { finds, foreignCode } = await readPixels(pixels, platform, path);
  return {
    sightings: finds.map(({ reading }) => ({ file, reading, exact: false })),
    foreignCode,
    ...(isAnimated(bytes) && animationCaveats(file, finds.length > 0)),
  };
}
