// Seals content in each kind of Receiz carrier.
import { crc32, deflateRawSync, deflateSync } from 'node:zlib';
import {
  type BundleOptions,
  COORDINATES,
  type Content,
  type Members,
  type TestRoot,
  base64Url,
  canonical,
  signBundle,
} from './receiz.ts';
import { type Files, sha256 } from './seals.ts';

export const join = (...parts: Content[]) => Buffer.concat(parts.map((part) => Buffer.from(part)));
export const tokenOf = (bundle: unknown) => `c1:${base64Url(deflateRawSync(JSON.stringify(bundle)))}`;

function uint32(value: number) {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

export function trailerOf(bundle: unknown) {
  return `\n\n--RECEIZ-TRAILER-v1--\n${JSON.stringify(bundle)}\n--END-RECEIZ-TRAILER--\n`;
}

/** For text, ZIP, DOCX, GIF, WebP and whatever has no carrier of its own. */
export function sealTrailer(root: TestRoot, content: Content, options?: BundleOptions) {
  return join(content, trailerOf(signBundle(root, content, options)));
}

export function pngChunk(type: string, ...data: Content[]) {
  const body = join(type, ...data);
  return join(uint32(body.length - 4), body, uint32(crc32(body)));
}

export const textChunk = (keyword: string, text: string) => pngChunk('iTXt', keyword, '\0\0\0\0\0', text);
export const withChunks = (png: Uint8Array, ...chunks: Uint8Array[]) =>
  join(png.subarray(0, -12), ...chunks, png.subarray(-12));

/** One grey pixel. */
export const PNG = join(
  Buffer.from('89504e470d0a1a0a', 'hex'),
  pngChunk('IHDR', uint32(1), uint32(1), Uint8Array.of(8, 0, 0, 0, 0)),
  pngChunk('IDAT', deflateSync(Uint8Array.of(0, 128))),
  pngChunk('IEND'),
);

export function sealPng(root: TestRoot, png: Uint8Array = PNG, options?: BundleOptions) {
  return withChunks(png, textChunk('receiz.proof_bundle', tokenOf(signBundle(root, png, options))));
}

/** One empty page, with `filler` in a stream that nothing draws. */
export function plainPdf(filler = '') {
  const objects = [
    '<< /Type /Catalog /Pages 2 0 R >>',
    '<< /Type /Pages /Kids [3 0 R] /Count 1 >>',
    '<< /Type /Page /Parent 2 0 R /MediaBox [0 0 20 20] >>',
    `<< /Length ${filler.length} >>\nstream\n${filler}\nendstream`,
  ];
  let pdf = '%PDF-1.4\n';
  let table = '';
  for (const [index, object] of objects.entries()) {
    table += tableRow(pdf.length);
    pdf += `${index + 1} 0 obj\n${object}\nendobj\n`;
  }
  return `${pdf}xref\n0 5\n0000000000 65535 f \n${table}trailer\n<< /Size 5 /Root 1 0 R >>\nstartxref\n${pdf.length}\n%%EOF\n`;
}

const tableRow = (offset: number) => `${String(offset).padStart(10, '0')} 00000 n \n`;

/** `number` is that of the seal's first object, in place of the first that is free. */
export function sealPdf(root: TestRoot, pdf: Content = plainPdf(), options?: BundleOptions, number?: number) {
  const text = Buffer.from(pdf).toString('latin1');
  const last = (pattern: RegExp) => [...text.matchAll(pattern)].map(([, value]) => value!);
  const n = number ?? Math.max(...last(/\/Size (\d+)/g).map(Number));
  const marker = '\n%RECEIZ_SEAL_UPDATE_v1%\n';
  const proof = `${n} 0 obj\n<< /Type /ReceizProof /Version 1 /ProofBundle (${tokenOf(signBundle(root, pdf, options))}) >>\nendobj\n`;
  const info = `${n + 1} 0 obj\n<< /ReceizProof ${n} 0 R >>\nendobj\n`;
  const start = text.length + marker.length;
  return join(
    pdf,
    marker + proof + info,
    `xref\n${n} 2\n${tableRow(start)}${tableRow(start + proof.length)}trailer\n`,
    `<< /Size ${n + 2} /Root ${last(/\/Root (\d+ \d+ R)/g).at(-1)} /Info ${n + 1} 0 R /Prev ${last(/startxref\s+(\d+)/g).at(-1)} >>\n`,
    `startxref\n${start + proof.length + info.length}\n%%EOF\n`,
  );
}

export const SVG =
  '<svg xmlns="http://www.w3.org/2000/svg" width="20" height="20">\n<title>Total 1200 €</title>\n</svg>\n';

export function svgElement(root: TestRoot, svg: string, options?: BundleOptions) {
  return `\n<metadata id="receiz-proof-bundle" data-receiz-proof-bundle="${tokenOf(signBundle(root, svg, options))}"/>`;
}

export function sealSvg(root: TestRoot, svg = SVG, options?: BundleOptions) {
  return svg.replace('</svg>', `${svgElement(root, svg, options)}</svg>`);
}

export function sealJson(root: TestRoot, json = '{"total": 1200}', options?: BundleOptions, newline = '\r\n') {
  const token = tokenOf(signBundle(root, json, options));
  const digits = [...join(uint32(token.length), token)].map((byte) => byte.toString(2).padStart(8, '0')).join('');
  const bits = digits.replaceAll('0', ' ').replaceAll('1', '\t');
  return [json, '\t \t\t ', bits, ' \t\t \t', ''].join(newline);
}

export function box(type: string, ...data: Content[]) {
  const body = join(type, ...data);
  return join(uint32(body.length + 4), body);
}

/** The boxes of a HEIC file, with no picture in them. */
export const HEIC = join(box('ftyp', 'mif1\0\0\0\0heic'), box('meta', '\0\0\0\0'), box('mdat', 'pixels'));

export function heicBox(json: string) {
  const uuid = Buffer.from('c06119bd6b98551fad306d23edcb79d0', 'hex');
  return box('uuid', uuid, 'receiz.heic.proof.v1\0', uint32(Buffer.byteLength(json)), json);
}

export function sealHeic(root: TestRoot, heic: Uint8Array = HEIC, options?: BundleOptions) {
  return join(heic, heicBox(canonical(signBundle(root, heic, options))));
}

/** The text of a `.receizbundle`. `label` replaces members of its manifest. */
export function sealEnvelope(root: TestRoot, content: Content, options?: BundleOptions, label: Members = {}) {
  return JSON.stringify({
    kind: 'receiz.bundle.v1',
    manifest: {
      filename: 'order.txt',
      mime: 'text/plain',
      basisSha256: sha256(content),
      createdAt: 0,
      version: 1,
      ...label,
    },
    originalBase64: base64Url(content),
    proofbundle: signBundle(root, content, options),
  });
}

export const FOLDER_MANIFEST = '_receiz/folder-manifest.receizbundle';
export const ROOT_MANIFEST = 'manifest.receizbundle';

/**
 * A whole package, by path, with a trailer on each file. `listed` replaces members of the folder manifest's entries.
 */
export function sealPackage(
  root: TestRoot,
  contents: Files,
  { listed = {} as Members, sealer = root, folderManifest = FOLDER_MANIFEST } = {},
) {
  const files: Files = {};
  const entries = Object.entries(contents).map(([sourcePath, content]) => {
    const sealedPath = `sealed/${sourcePath}`;
    const sealed = (files[sealedPath] = sealTrailer(sealer, content));
    return {
      ...COORDINATES,
      ts: '2026-06-15 10:12',
      sourcePath,
      sealedPath,
      sealedFilename: sourcePath.split('/').at(-1),
      sealedKind: 'trailer',
      sealedContentType: 'application/octet-stream',
      sealedSize: sealed.length,
      sealedSha256: sha256(sealed),
      basisSha256: sha256(content),
      ...listed,
    };
  });
  files[folderManifest] = sealManifest(root, 'receiz.folder.manifest.v1', entries);
  return withRootManifest(root, files, folderManifest);
}

/** The files, with a root manifest that lists them all. */
export function withRootManifest(root: TestRoot, files: Files, folderManifestPath = FOLDER_MANIFEST): Files {
  const all = Object.entries(files).map(([path, data]) => ({
    path,
    size: Buffer.byteLength(data),
    sha256: sha256(data),
  }));
  return {
    ...files,
    [ROOT_MANIFEST]: sealManifest(root, 'receiz.package.root.manifest.v1', all, { folderManifestPath }),
  };
}

function sealManifest(root: TestRoot, kind: string, entries: Members[], more: Members = {}) {
  const list = { kind, version: 1, createdAt: '2026-06-15', itemCount: entries.length, entries, ...more };
  return sealEnvelope(root, JSON.stringify(list));
}
