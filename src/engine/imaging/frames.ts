import { hasMagic, viewOf } from '../encoding/bytes.ts';
import { rasterKind } from './kind.ts';

/** Whether a picture holds more frames than the one that a decoder gives. */
export function isAnimated(bytes: Uint8Array): boolean {
  switch (rasterKind(bytes)) {
    case 'GIF':
      return hasSecondGifFrame(bytes);
    case 'PNG':
      return hasAnimationChunk(bytes);
    case 'WebP':
      return hasMagic(bytes, 'VP8X', 12) && ((bytes[20] ?? 0) & 2) !== 0;
    default:
      return hasMagic(bytes, 'ftypavis', 4) || hasMagic(bytes, 'ftypmsf1', 4);
  }
}

const GIF_EXTENSION = 0x21;
const GIF_FRAME = 0x2c;

function hasSecondGifFrame(bytes: Uint8Array): boolean {
  const paletteBytes = (flags = 0): number => (flags & 0x80 ? 6 << (flags & 7) : 0);
  let frames = 0;
  for (let at = 13 + paletteBytes(bytes[10]); bytes[at] === GIF_EXTENSION || bytes[at] === GIF_FRAME; at++) {
    if (bytes[at] === GIF_FRAME && ++frames > 1) return true;
    at += bytes[at] === GIF_FRAME ? 11 + paletteBytes(bytes[at + 9]) : 2;
    for (let length; (length = bytes[at]);) at += 1 + length;
  }
  return false;
}

function hasAnimationChunk(bytes: Uint8Array): boolean {
  const view = viewOf(bytes);
  for (let at = 8; at + 8 <= bytes.length && !hasMagic(bytes, 'IDAT', at + 4); at += 12 + view.getUint32(at)) {
    if (hasMagic(bytes, 'acTL', at + 4)) return true;
  }
  return false;
}
