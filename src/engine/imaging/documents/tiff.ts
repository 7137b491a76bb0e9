// Browsers do not decode TIFF, and pdf.js has a decoder for each compression that scanners use. So a TIFF is wrapped
// as a PDF of the same pages, with one point to the pixel.
import { concat, utf8 } from '../../encoding/bytes.ts';
import { CutOffError, MalformedError, UnsupportedError, attempt } from '../../errors.ts';
import { enforce } from '../../limits.ts';
import { encodingOf } from './tiff-image.ts';
import { type TiffPage, readTiffPages } from './tiff-pages.ts';

/** Adds an object to the PDF, and gives the reference to it. */
type Add = (entries: string, stream?: Uint8Array) => string;

/** The orientations that mirror the stored pixels. Rotation is ignored, since a seal is read at any angle. */
const MIRRORED: unknown[] = [2, 4, 5, 7];
/** About what one object takes in memory, beside its own bytes. */
const OBJECT_BYTES = 2048;
const [CATALOG, PAGES] = ['1 0 R', '2 0 R'];

/** `skipped` has the reason for each page that is of an unsupported kind, at its index. Such a page is left blank. */
export function tiffAsPdf(
  bytes: Uint8Array,
  subject: string,
): { pdf: Uint8Array; skipped: (UnsupportedError | undefined)[] } {
  const objects: Uint8Array[] = [];
  let size = 0;
  const add: Add = (entries, stream) => {
    // Limit the PDF's size, since any number of strips may point to the same bytes.
    enforce('wholeFileBytes', (size += OBJECT_BYTES + entries.length + (stream?.length ?? 0)), subject);
    const parts = stream
      ? [utf8(`<< ${entries} /Length ${stream.length} >>\nstream\n`), stream, utf8('\nendstream')]
      : [utf8(`<< ${entries} >>`)];
    return `${objects.push(concat(parts)) + 2} 0 R`;
  };
  const pages = readTiffPages(bytes, subject).map((page) => attempt(() => pageEntries(page, bytes, add, subject)));
  const kids = pages.map((page) => {
    if (page instanceof MalformedError && !(page instanceof UnsupportedError)) throw page;
    return add(`/Type /Page /Parent ${PAGES} ${typeof page === 'string' ? page : '/MediaBox [0 0 1 1]'}`);
  });
  const tree = [`/Type /Catalog /Pages ${PAGES}`, `/Type /Pages /Count ${kids.length} /Kids [${kids.join(' ')}]`];
  return {
    pdf: writePdf([...tree.map((entries) => utf8(`<< ${entries} >>`)), ...objects]),
    skipped: pages.map((page) => (page instanceof UnsupportedError ? page : undefined)),
  };
}

function pageEntries(page: TiffPage, bytes: Uint8Array, add: Add, subject: string): string {
  const encoding = encodingOf(page);
  const [[width = 0], [height = 0], [tileWidth]] = [page('width'), page('height'), page('tileWidth')];
  const [columns, rows = height] = tileWidth ? [tileWidth, page('tileLength')[0]] : [width, page('rowsPerStrip')[0]];
  const [offsets, counts] = tileWidth
    ? [page('tileOffsets'), page('tileByteCounts')]
    : [page('stripOffsets'), page('stripByteCounts')];
  const across = Math.ceil(width / columns);
  const pieces = across * Math.ceil(height / rows);
  if (
    ![width, height, columns, rows].every((length) => Number.isInteger(length) && length > 0) ||
    offsets.length < pieces
  ) {
    throw new MalformedError('one of its pages does not say where its pixels are');
  }
  // A fax may have half as many pixels to the inch down the page as across it.
  const [[xResolution = 1], [yResolution = 1]] = [page('xResolution'), page('yResolution')];
  const stretch = Math.round(xResolution / yResolution) === 2 ? 2 : 1;
  enforce(
    'pictureMegapixels',
    (Math.max(width, columns) * Math.max(height, tileWidth ? rows : 0) * stretch) / 1e6,
    subject,
  );

  const images: string[] = [];
  const steps = [
    MIRRORED.includes(page('orientation')[0]) ? `-1 0 0 ${stretch} ${width} 0 cm` : `1 0 0 ${stretch} 0 0 cm`,
  ];
  for (const [index, offset] of offsets.slice(0, pieces).entries()) {
    const end = offset + (counts[index] ?? bytes.length - offset);
    if (end > bytes.length) throw new CutOffError();
    const [left, top] = [(index % across) * columns, Math.floor(index / across) * rows];
    const tall = tileWidth ? rows : Math.min(rows, height - top);
    const image = add(
      `/Subtype /Image ${encoding.entries(columns, tall)}`,
      encoding.stream(bytes.subarray(offset, end)),
    );
    images.push(`/I${index} ${image}`);
    steps.push(`q ${columns} 0 0 ${tall} ${left} ${height - top - tall} cm /I${index} Do Q`);
  }
  const contents = add('', utf8(steps.join('\n')));
  return `/MediaBox [0 0 ${width} ${height * stretch}] /Resources << /XObject << ${images.join(' ')} >> >> /Contents ${contents}`;
}

function writePdf(objects: readonly Uint8Array[]): Uint8Array {
  const parts = [
    utf8('%PDF-1.7\n'),
    ...objects.map((body, index) => concat([utf8(`${index + 1} 0 obj\n`), body, utf8('\nendobj\n')])),
  ];
  let end = 0;
  const offsets = parts.map(({ length }) => (end += length)).slice(0, -1);
  const table = offsets.map((offset) => `${String(offset).padStart(10, '0')} 00000 n \n`).join('');
  const trailer = `trailer << /Size ${parts.length} /Root ${CATALOG} >>\nstartxref\n${end}\n%%EOF\n`;
  return concat([...parts, utf8(`xref\n0 ${parts.length}\n0000000000 65535 f \n${table}${trailer}`)]);
}
