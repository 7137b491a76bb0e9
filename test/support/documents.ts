// Documents that show seals, for tests and samples. Each is written by hand, so none rests on the code that reads it.
import { deflateSync } from 'node:zlib';
import sharp, { type TiffOptions } from 'sharp';
import { zip } from './archives.ts';
import { type Files, toPng } from './seals.ts';

const A4 = { width: 210, height: 297 };

/** A seal on a page. Lengths are in millimetres, from the top left corner. */
export interface Placed {
  svg: string;
  x?: number;
  y?: number;
  size?: number;
}

export interface Page {
  width?: number;
  height?: number;
  lines?: string[];
  seals?: Placed[];
  /** In a PDF: the seals become one picture of the whole page, in this encoding. */
  scan?: 'jpeg' | 'flate' | 'ccitt' | 'jbig2' | 'stencil';
  /** The scan's resolution. */
  dpi?: number;
  /** In a PDF: instructions that come before all the others. */
  before?: string;
  /** In a PDF: more entries for the page's dictionary. */
  entries?: string;
}

/** A page as one SVG. */
export function svgPage({ width = A4.width, height = A4.height, seals = [] }: Page) {
  const placed = seals.map(({ svg, x = 20, y = 80, size = 50 }) =>
    svg.replace('width="50mm" height="50mm"', `x="${x}" y="${y}" width="${size}" height="${size}"`),
  );
  const size = `width="${width}mm" height="${height}mm" viewBox="0 0 ${width} ${height}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size}><rect width="100%" height="100%" fill="#fff"/>${placed.join('')}</svg>`;
}

export async function pdfReport(pages: Page[], trailer = '') {
  const objects: (string | Buffer)[] = ['<</Type/Catalog/Pages 2 0 R>>', ''];
  const add = (object: string | Buffer) => `${objects.push(object)} 0 R`;
  const font = add('<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>');
  const kids = [];
  for (const page of pages) {
    const { width = A4.width, height = A4.height, lines = [], seals = [], scan, before = '', entries = '' } = page;
    const points = 72 / 25.4;
    const picture = scan ? `/XObject<</Scan ${add(await scanOf(page))}>>` : '';
    const content = [
      `${before}${points} 0 0 ${points} 0 0 cm`,
      scan ? `q ${width} 0 0 ${height} 0 0 cm /Scan Do Q` : seals.map((seal) => drawInPdf(seal, height)).join('\n'),
      `BT /F 4 Tf 6 TL 20 ${height - 20} Td ${lines.map((line) => `(${line.replace(/[\\()]/g, '\\$&')})'`).join(' ')} ET`,
    ];
    const contents = add(pdfStream('/Filter/FlateDecode', deflateSync(content.join('\n'))));
    const box = `/MediaBox[0 0 ${width * points} ${height * points}]`;
    const resources = `/Resources<</Font<</F ${font}>>${picture}>>`;
    kids.push(add(`<</Type/Page/Parent 2 0 R${box}${resources}/Contents ${contents}${entries}>>`));
  }
  objects[1] = `<</Type/Pages/Kids[${kids.join(' ')}]/Count ${kids.length}>>`;
  return pdfFile(objects, trailer);
}

/** Numbers the objects from 1. The first is the catalogue. */
export function pdfFile(objects: (string | Buffer)[], trailer = '') {
  let text = '%PDF-1.7\n';
  let table = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  for (const [index, object] of objects.entries()) {
    table += `${String(text.length).padStart(10, '0')} 00000 n \n`;
    text += `${index + 1} 0 obj\n${object.toString('latin1')}\nendobj\n`;
  }
  const end = `trailer\n<</Size ${objects.length + 1}/Root 1 0 R${trailer}>>\nstartxref\n${text.length}\n%%EOF\n`;
  return Buffer.from(text + table + end, 'latin1');
}

export function pdfStream(entries: string, content: string | Buffer) {
  const head = `<<${entries}/Length ${content.length}>>\nstream\n`;
  return Buffer.concat([head, content, '\nendstream'].map((part) => Buffer.from(part)));
}

/** Its keys fit no password, and so not the empty one that a reader tries first. */
export function lockedPdf() {
  const key = `<${'ab'.repeat(32)}>`;
  return pdfReport([{}], `/ID[<00><00>]/Encrypt<</Filter/Standard/V 1/R 2/P -4/O${key}/U${key}>>`);
}

function drawInPdf({ svg, x = 20, y = 80, size = 50 }: Placed, pageHeight: number) {
  const unit = size / 128;
  const border = Array.from({ length: 180 }, (_, step) => {
    const [across, down] = [Math.cos, Math.sin].map((part) => (60.25 * part((step * Math.PI) / 90)).toFixed(2));
    return `${across} ${down} ${step === 0 ? 'm' : 'l'}`;
  });
  const paths = Array.from(svg.matchAll(/<path id="(?:ring|barcode)" d="([^"]*)"/g), ([, path]) =>
    path!
      .replace(/M([-\d. ]+)h(\d+)v1h-\d+z/g, '$1 $2 1 re\n')
      .replace(/([ML])([-\d. ]+)/g, (_, command, point) => `${point} ${command.toLowerCase()} `)
      .replaceAll('Z', 'h\n'),
  );
  const place = `${unit} 0 0 ${-unit} ${x + size / 2} ${pageHeight - y - size / 2} cm`;
  return `q ${place} 1.5 w ${border.join(' ')} s ${paths.join('')} f Q`;
}

async function scanOf(page: Page) {
  const [width, height] = [page.width ?? A4.width, page.height ?? A4.height].map((mm) =>
    Math.round((mm * (page.dpi ?? 300)) / 25.4),
  );
  const svg = svgPage(page).replace(/width="[\d.]+mm" height="[\d.]+mm"/, `width="${width}" height="${height}"`);
  const gray = sharp(Buffer.from(svg)).flatten({ background: '#fff' }).toColourspace('b-w');
  const image = (bits: number, filter: string, data: Buffer) =>
    pdfStream(
      `/Subtype/Image/Width ${width}/Height ${height}/ColorSpace/DeviceGray/BitsPerComponent ${bits}/Filter${filter}`,
      data,
    );
  if (page.scan === 'jpeg') return image(8, '/DCTDecode', await gray.jpeg().toBuffer());
  if (page.scan === 'flate') return image(8, '/FlateDecode', deflateSync(await gray.raw().toBuffer()));
  const options = { compression: 'ccittfax4', bitdepth: 1, miniswhite: true, tileHeight: height! } as const;
  const fax = onlyStrip(await gray.tiff(options).toBuffer());
  if (page.scan === 'jbig2') return image(1, '/JBIG2Decode', jbig2Page(width!, height!, fax));
  const filter = `/CCITTFaxDecode/DecodeParms<</K -1/Columns ${width}/Rows ${height}>>`;
  if (page.scan === 'ccitt') return image(1, filter, fax);
  return pdfStream(`/Subtype/Image/Width ${width}/Height ${height}/ImageMask true/Filter${filter}`, fax);
}

function onlyStrip(tiff: Buffer) {
  const directory = tiff.readUInt32LE(4);
  const entries = Array.from({ length: tiff.readUInt16LE(directory) }, (_, index) => directory + 2 + 12 * index);
  const [start, length] = [273, 279].map((tag) =>
    tiff.readUInt32LE(entries.find((at) => tiff.readUInt16LE(at) === tag)! + 8),
  );
  return tiff.subarray(start, start! + length!);
}

/** A page of one generic region, which JBIG2 lets be coded as a fax is (ITU-T T.88, 6.2.6). */
function jbig2Page(width: number, height: number, fax: Buffer) {
  const word = (value: number) => Buffer.from(value.toString(16).padStart(8, '0'), 'hex');
  const segment = (number: number, type: number, ...parts: Buffer[]) => {
    const data = Buffer.concat([word(width), word(height), Buffer.alloc(8), ...parts]);
    return Buffer.concat([word(number), Buffer.of(type, 0, 1), word(data.length), data]);
  };
  return Buffer.concat([segment(0, 48, Buffer.alloc(3)), segment(1, 38, Buffer.of(0, 1), fax)]);
}

/** A scan with one seal, or nothing, on each page. libtiff writes it. */
export async function tiffScan(svgs: (string | undefined)[], options: TiffOptions = { compression: 'ccittfax4' }) {
  const page = async (svg?: string) => {
    const blank = sharp({ create: { width: 800, height: 900, channels: 3, background: '#fff' } });
    const drawn = await blank
      .composite(svg ? [{ input: await toPng(svg, 600) }] : [])
      .png()
      .toBuffer();
    return sharp(drawn).removeAlpha().toBuffer();
  };
  const pages = await Promise.all(svgs.map(page));
  const scan = pages.length > 1 ? sharp(pages, { join: { animated: true } }) : sharp(pages[0]);
  if (options.compression !== 'ccittfax4') return scan.tiff(options).toBuffer();
  return scan
    .toColourspace('b-w')
    .tiff({ bitdepth: 1, ...options })
    .toBuffer();
}

export function dataUri(type: string, content: string | Buffer) {
  return `data:${type};base64,${Buffer.from(content).toString('base64')}`;
}

/** `body` is HTML: a seal's SVG as it is, or an `<img>` with a `dataUri`. */
export function htmlReport(body: string, title = 'Report') {
  return `<!doctype html>\n<html lang="en"><meta charset="utf-8"><title>${title}</title><h1>${title}</h1>\n${body}\n</html>\n`;
}

/** A picture as Office stores it: a PNG, with or without the SVG that it stands in for. */
export interface OfficePicture {
  png: Uint8Array;
  svg?: string;
}

export async function officePicture(svg: string): Promise<OfficePicture> {
  return { png: await toPng(svg), svg };
}

const OPEN_XML = 'http://schemas.openxmlformats.org';
const RELATION = `${OPEN_XML}/officeDocument/2006/relationships`;
const NAMESPACES = Object.entries({
  r: RELATION,
  a: `${OPEN_XML}/drawingml/2006/main`,
  p: `${OPEN_XML}/presentationml/2006/main`,
  w: `${OPEN_XML}/wordprocessingml/2006/main`,
  wp: `${OPEN_XML}/drawingml/2006/wordprocessingDrawing`,
  xdr: `${OPEN_XML}/drawingml/2006/spreadsheetDrawing`,
  pic: `${OPEN_XML}/drawingml/2006/picture`,
  asvg: 'http://schemas.microsoft.com/office/drawing/2016/SVG/main',
})
  .map(([prefix, uri]) => `xmlns:${prefix}="${uri}"`)
  .join(' ');

export function relations(targets: [id: string, type: string, target: string][]) {
  const list = targets.map(
    ([id, type, target]) => `<Relationship Id="${id}" Type="${RELATION}/${type}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${OPEN_XML}/package/2006/relationships">${list.join('')}</Relationships>`;
}

/** The part `name` with its pictures. `write` gets the element that refers to each. */
function partWith(name: string, pictures: OfficePicture[], write: (blips: string[]) => string): Files {
  const [, top, folder, stem] = /^(\w+)\/(.*?)(\w+)\.xml$/.exec(name)!;
  const media = pictures.flatMap((picture, index) =>
    Object.entries(picture).map(([type, data]) => ({ id: type + index, path: `media/${stem}-${index}.${type}`, data })),
  );
  const blips = pictures.map(({ svg }, index) => {
    const vector = `<a:extLst><a:ext uri="{96DAC541-7B7A-43D3-8B79-37D633B846F1}"><asvg:svgBlip r:embed="svg${index}"/></a:ext></a:extLst>`;
    return `<a:blip r:embed="png${index}">${svg ? vector : ''}</a:blip>`;
  });
  return {
    [name]: write(blips),
    [`${top}/${folder}_rels/${stem}.xml.rels`]: relations(
      media.map(({ id, path }) => [id, 'image', (folder && '../') + path]),
    ),
    ...Object.fromEntries(media.map(({ path, data }) => [`${top}/${path}`, data])),
  };
}

function openXmlPackage(main: string, type: string, parts: Files) {
  const types = {
    rels: 'application/vnd.openxmlformats-package.relationships+xml',
    png: 'image/png',
    svg: 'image/svg+xml',
  };
  const defaults = Object.entries(types).map(
    ([extension, name]) => `<Default Extension="${extension}" ContentType="${name}"/>`,
  );
  const override = `<Override PartName="/${main}" ContentType="application/vnd.openxmlformats-officedocument.${type}.main+xml"/>`;
  return zip({
    '[Content_Types].xml': `<Types xmlns="${OPEN_XML}/package/2006/content-types">${defaults.join('')}${override}</Types>`,
    '_rels/.rels': relations([['main', 'officeDocument', main]]),
    ...parts,
  });
}

export function docxReport(pictures: OfficePicture[], moreParts: Files = {}) {
  const size = 'cx="1800000" cy="1800000"';
  const paragraph = (blip: string, index: number) =>
    `<w:p><w:r><w:drawing><wp:inline><wp:extent ${size}/><wp:docPr id="${index + 1}" name="Seal"/><a:graphic>` +
    `<a:graphicData uri="${OPEN_XML}/drawingml/2006/picture"><pic:pic><pic:nvPicPr><pic:cNvPr id="0" name="Seal"/><pic:cNvPicPr/></pic:nvPicPr>` +
    `<pic:blipFill>${blip}<a:stretch><a:fillRect/></a:stretch></pic:blipFill>` +
    `<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext ${size}/></a:xfrm><a:prstGeom prst="rect"/></pic:spPr>` +
    `</pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r></w:p>`;
  const write = (blips: string[]) =>
    `<w:document ${NAMESPACES}><w:body><w:p><w:r><w:t>Report</w:t></w:r></w:p>${blips.map(paragraph).join('')}</w:body></w:document>`;
  const parts = partWith('word/document.xml', pictures, write);
  return openXmlPackage('word/document.xml', 'wordprocessingml.document', { ...parts, ...moreParts });
}

/** Only what a reader of pictures looks at. The slides' files are numbered backward, as after reordering. */
export function pptxReport(slides: OfficePicture[][]) {
  const names = slides.map((_, index) => `slides/slide${slides.length - index}.xml`);
  const write = (blips: string[]) =>
    `<p:sld ${NAMESPACES}>${blips.map((blip) => `<p:pic>${blip}</p:pic>`).join('')}</p:sld>`;
  const order = names.map((_, index) => `<p:sldId id="${256 + index}" r:id="rId${index}"/>`).join('');
  return openXmlPackage('ppt/presentation.xml', 'presentationml.presentation', {
    'ppt/presentation.xml': `<p:presentation ${NAMESPACES}><p:sldIdLst>${order}</p:sldIdLst></p:presentation>`,
    'ppt/_rels/presentation.xml.rels': relations(names.map((name, index) => [`rId${index}`, 'slide', name])),
    ...Object.assign({}, ...slides.map((pictures, index) => partWith(`ppt/${names[index]}`, pictures, write))),
  });
}

/** Only what a reader of pictures looks at. */
export function xlsxReport(pictures: OfficePicture[]) {
  return openXmlPackage('xl/workbook.xml', 'spreadsheetml.sheet', {
    'xl/workbook.xml': '<workbook/>',
    ...partWith(
      'xl/drawings/drawing1.xml',
      pictures,
      (blips) => `<xdr:wsDr ${NAMESPACES}>${blips.join('')}</xdr:wsDr>`,
    ),
  });
}

/** Only what a reader of pictures looks at. */
export function odpReport(slides: OfficePicture[][], moreParts: Files = {}) {
  const media: Files = {};
  const image = ([type, data]: [string, string | Uint8Array]) => {
    const path = `Pictures/${Object.keys(media).length}.${type}`;
    media[path] = data;
    return `<draw:image xlink:href="${path}"/>`;
  };
  const frame = (picture: OfficePicture) => `<draw:frame>${Object.entries(picture).map(image).join('')}</draw:frame>`;
  const pages = slides.map((pictures) => `<draw:page>${pictures.map(frame).join('')}</draw:page>`).join('');
  const odf = 'urn:oasis:names:tc:opendocument:xmlns';
  const namespaces = `xmlns="${odf}:office:1.0" xmlns:draw="${odf}:drawing:1.0" xmlns:xlink="http://www.w3.org/1999/xlink"`;
  return zip({
    mimetype: 'application/vnd.oasis.opendocument.presentation',
    'META-INF/manifest.xml': `<manifest xmlns="${odf}:manifest:1.0"/>`,
    'content.xml': `<document-content ${namespaces}>${pages}</document-content>`,
    ...media,
    ...moreParts,
  });
}
