// Describes a TIFF page as a PDF image. Both formats use the same compressions, so the data is not decoded.
import { concat, toHex } from '../../encoding/bytes.ts';
import { UnsupportedError } from '../../errors.ts';
import { SAVE_AS_PDF, type TiffPage } from './tiff-pages.ts';

const COMPRESSION = {
  none: 1,
  huffman: 2,
  group3: 3,
  group4: 4,
  lzw: 5,
  jpeg: 7,
  deflate: 8,
  oldDeflate: 32946,
  packBits: 32773,
};
const PHOTOMETRIC = { whiteIsZero: 0, blackIsZero: 1, rgb: 2, palette: 3, cmyk: 5, yCbCr: 6 };
const REVERSED_BITS = Uint8Array.from({ length: 256 }, (_, byte) =>
  [0, 1, 2, 3, 4, 5, 6, 7].reduce((sum, bit) => sum * 2 + ((byte >> bit) & 1), 0),
);

export interface ImageEncoding {
  /** The entries of the dictionary of a strip or tile of this size. */
  entries(width: number, height: number): string;
  /** Its stream, from its bytes in the TIFF. */
  stream(stored: Uint8Array): Uint8Array;
}

/** Throws an `UnsupportedError` for the kinds that scanners do not write. */
export function encodingOf(page: TiffPage): ImageEncoding {
  const [[bits = 1], [samples = 1], [compression = COMPRESSION.none]] = [
    page('bitsPerSample'),
    page('samplesPerPixel'),
    page('compression'),
  ];
  if (![1, 2, 4, 8].includes(bits)) throw unsupported(`${bits} bits for each colour`);
  if (samples > 1 && page('planar')[0] === 2) throw unsupported('a plane for each colour');
  const colours = coloursOf(page, bits, samples, compression);
  const filter = filterOf(page, compression, `/Colors ${samples} /BitsPerComponent ${bits}`);
  const tables = Uint8Array.from(compression === COMPRESSION.jpeg ? page('jpegTables') : []);
  const isReversed = page('fillOrder')[0] === 2 && compression !== COMPRESSION.jpeg;
  return {
    entries: (width, height) =>
      `/Width ${width} /Height ${height} /BitsPerComponent ${bits} ${colours} ${filter(width, height)}`,
    stream(stored) {
      if (isReversed) return stored.map((byte) => REVERSED_BITS[byte] ?? 0);
      // The strips share JPEG tables, which are stored as a separate JPEG. Join the two, without the tables' end marker
      // and the strip's start marker.
      return tables.length > 4 ? concat([tables.subarray(0, -2), stored.subarray(2)]) : stored;
    },
  };
}

function coloursOf(page: TiffPage, bits: number, samples: number, compression: number): string {
  const [photometric = PHOTOMETRIC.whiteIsZero] = page('photometric');
  if (samples === 1 && photometric === PHOTOMETRIC.whiteIsZero) return '/ColorSpace /DeviceGray /Decode [1 0]';
  if (samples === 1 && photometric === PHOTOMETRIC.blackIsZero) return '/ColorSpace /DeviceGray';
  if (samples === 1 && photometric === PHOTOMETRIC.palette) {
    // All the reds come first, then the greens and the blues, each in 16 bits.
    const [map, size] = [page('colorMap'), 2 ** bits];
    const table = Uint8Array.from(
      { length: 3 * size },
      (_, at) => (map[(at % 3) * size + Math.floor(at / 3)] ?? 0) >> 8,
    );
    return `/ColorSpace [/Indexed /DeviceRGB ${size - 1} <${toHex(table)}>]`;
  }
  const isRgb =
    photometric === PHOTOMETRIC.rgb || (photometric === PHOTOMETRIC.yCbCr && compression === COMPRESSION.jpeg);
  if (samples === 3 && isRgb) return '/ColorSpace /DeviceRGB';
  if (samples === 4 && photometric === PHOTOMETRIC.cmyk) return '/ColorSpace /DeviceCMYK';
  throw unsupported('transparency or an unusual kind of colour');
}

function filterOf(page: TiffPage, compression: number, samples: string): (width: number, height: number) => string {
  const [[predictor], [photometric]] = [page('predictor'), page('photometric')];
  const fax = (options: string) => (width: number, height: number) =>
    `/Filter /CCITTFaxDecode /DecodeParms << ${options} /Columns ${width} /Rows ${height} /BlackIs1 true /EndOfBlock false >>`;
  const predicted = (name: string) => (width: number) =>
    `/Filter /${name} /DecodeParms << /Predictor ${predictor === 2 ? 2 : 1} /Columns ${width} ${samples} >>`;
  switch (compression) {
    case COMPRESSION.none:
      return () => '';
    case COMPRESSION.huffman:
      return fax('/K 0 /EncodedByteAlign true');
    case COMPRESSION.group3:
      return fax(`/K ${(page('t4Options')[0] ?? 0) & 1} /EndOfLine true`);
    case COMPRESSION.group4:
      return fax('/K -1');
    case COMPRESSION.lzw:
      return predicted('LZWDecode');
    case COMPRESSION.deflate:
    case COMPRESSION.oldDeflate:
      return predicted('FlateDecode');
    case COMPRESSION.packBits:
      return () => '/Filter /RunLengthDecode';
    case COMPRESSION.jpeg:
      return () => `/Filter /DCTDecode /DecodeParms << /ColorTransform ${Number(photometric === PHOTOMETRIC.yCbCr)} >>`;
    default:
      throw unsupported(`compression number ${compression}`);
  }
}

function unsupported(what: string): UnsupportedError {
  return new UnsupportedError(`it is a TIFF with ${what}`, SAVE_AS_PDF);
}
