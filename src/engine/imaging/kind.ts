import { hasMagic, latin1, viewOf } from '../encoding/bytes.ts';
import { enforce } from '../limits.ts';

export type RasterKind = 'PNG' | 'JPEG' | 'GIF' | 'WebP' | 'AVIF' | 'HEIC';

const HEIF_BRANDS = ['heic', 'heix', 'hevc', 'hevx', 'heim', 'heis', 'mif1', 'msf1'];

export function rasterKind(head: Uint8Array): RasterKind | undefined {
  if (hasMagic(head, '\x89PNG\r\n\x1a\n')) return 'PNG';
  if (hasMagic(head, '\xff\xd8\xff')) return 'JPEG';
  if (hasMagic(head, 'GIF87a') || hasMagic(head, 'GIF89a')) return 'GIF';
  if (hasMagic(head, 'RIFF') && hasMagic(head, 'WEBP', 8)) return 'WebP';
  if (hasMagic(head, 'ftypavif', 4) || hasMagic(head, 'ftypavis', 4)) return 'AVIF';
  return HEIF_BRANDS.some((brand) => hasMagic(head, `ftyp${brand}`, 4)) ? 'HEIC' : undefined;
}

/**
 * Refuses a picture that declares too many pixels, before a decoder sets memory aside for them. Returns their number.
 */
export function enforcePictureSize(bytes: Uint8Array, subject: string): number {
  let pixels = 0;
  try {
    pixels = declaredPixels(bytes, viewOf(bytes));
  } catch (error) {
    // A header that is cut off is left for the decoder to refuse.
    if (!(error instanceof RangeError)) throw error;
  }
  enforce('pictureMegapixels', pixels / 1e6, subject);
  return pixels;
}

function declaredPixels(bytes: Uint8Array, view: DataView): number {
  switch (rasterKind(bytes)) {
    case 'PNG':
      return view.getUint32(16) * view.getUint32(20);
    case 'GIF':
      return view.getUint16(6, true) * view.getUint16(8, true);
    case 'JPEG':
      return jpegPixels(view);
    case 'WebP':
      return webpPixels(bytes, view);
    default:
      return heifPixels(bytes, view);
  }
}

function jpegPixels(view: DataView): number {
  for (let at = 2; ;) {
    const marker = view.getUint8(at + 1);
    const startsFrame = marker >= 0xc0 && marker <= 0xcf && ![0xc4, 0xc8, 0xcc].includes(marker);
    if (view.getUint8(at) !== 0xff || marker === 0xff || marker < 2 || (marker >= 0xd0 && marker <= 0xd8)) at++;
    else if (startsFrame) return view.getUint16(at + 5) * view.getUint16(at + 7);
    else at += 2 + view.getUint16(at + 2);
  }
}

function webpPixels(bytes: Uint8Array, view: DataView): number {
  const field = (at: number, shift: number, bits: number): number => (view.getUint32(at, true) >>> shift) % 2 ** bits;
  if (hasMagic(bytes, 'VP8X', 12)) return (field(24, 0, 24) + 1) * (field(27, 0, 24) + 1);
  if (hasMagic(bytes, 'VP8L', 12)) return (field(21, 0, 14) + 1) * (field(21, 14, 14) + 1);
  return field(26, 0, 14) * field(26, 16, 14);
}

/** The `ispe` boxes, which state each image's size, stand in the `meta` box at the start (ISO/IEC 23008-12, 6.5.3). */
function heifPixels(bytes: Uint8Array, view: DataView): number {
  const boxes = latin1(bytes.subarray(0, 65_536)).matchAll(/\0\0\0.ispe\0{4}/gs);
  return Math.max(0, ...Array.from(boxes, ({ index }) => view.getUint32(index + 12) * view.getUint32(index + 16)));
}
