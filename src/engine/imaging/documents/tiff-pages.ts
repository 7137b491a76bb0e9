// The pages of a TIFF (revision 6.0), as far as their tags tell. No pixel is decoded here.
import { hasMagic, viewOf } from '../../encoding/bytes.ts';
import { CutOffError, MalformedError, UnsupportedError } from '../../errors.ts';
import { enforce } from '../../limits.ts';

const TAG = {
  width: 256,
  height: 257,
  bitsPerSample: 258,
  compression: 259,
  photometric: 262,
  fillOrder: 266,
  stripOffsets: 273,
  orientation: 274,
  samplesPerPixel: 277,
  rowsPerStrip: 278,
  stripByteCounts: 279,
  xResolution: 282,
  yResolution: 283,
  planar: 284,
  t4Options: 292,
  predictor: 317,
  colorMap: 320,
  tileWidth: 322,
  tileLength: 323,
  tileOffsets: 324,
  tileByteCounts: 325,
  jpegTables: 347,
};

/** Returns a tag's values, or an empty list if the page lacks the tag. */
export type TiffPage = (tag: keyof typeof TAG) => number[];

export const SAVE_AS_PDF = 'Save it as PDF or PNG, and add that.';

/** The size of a value, by field type: byte, short, long, rational and undefined. */
const VALUE_BYTES = new Map([
  [1, 1],
  [3, 2],
  [4, 4],
  [5, 8],
  [7, 1],
]);
const ENTRY_BYTES = 12;

export function readTiffPages(bytes: Uint8Array, subject: string): TiffPage[] {
  const [view, isLittleEndian] = [viewOf(bytes), hasMagic(bytes, 'II')];
  let values = 0;
  function numberAt(at: number, size: number): number {
    if (at + size > bytes.length) throw new CutOffError();
    if (size === 8) return numberAt(at, 4) / numberAt(at + 4, 4);
    return size === 4
      ? view.getUint32(at, isLittleEndian)
      : size === 2
        ? view.getUint16(at, isLittleEndian)
        : view.getUint8(at);
  }
  function valuesAt(entry: number): number[] {
    const [size, count] = [VALUE_BYTES.get(numberAt(entry + 2, 2)), numberAt(entry + 4, 4)];
    if (!size) return [];
    enforce('tiffValues', (values += count), subject);
    const start = size * count <= 4 ? entry + 8 : numberAt(entry + 8, 4);
    return Array.from({ length: count }, (_, index) => numberAt(start + index * size, size));
  }

  if (numberAt(2, 2) !== 42) throw new UnsupportedError('it is a BigTIFF', SAVE_AS_PDF);
  const pages = new Map<number, TiffPage>();
  for (let at = numberAt(4, 4); at !== 0;) {
    if (pages.has(at)) throw new MalformedError('its pages lead in a circle');
    enforce('pdfPages', pages.size + 1, subject);
    enforce('tiffValues', (values += numberAt(at, 2)), subject);
    const [first, end] = [at + 2, at + 2 + numberAt(at, 2) * ENTRY_BYTES];
    pages.set(at, (name) => {
      for (let entry = first; entry < end; entry += ENTRY_BYTES)
        if (numberAt(entry, 2) === TAG[name]) return valuesAt(entry);
      return [];
    });
    at = numberAt(end, 4);
  }
  return [...pages.values()];
}
