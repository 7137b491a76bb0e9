// Quick tests, without parsing, for whether a file may have a seal. The rest of this format is loaded only if one may.
import { hasMagic, latin1, viewOf } from '../../encoding/bytes.ts';
import { rasterKind } from '../../imaging/kind.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import * as marks from './marks.ts';
import { Needle } from './needle.ts';

export type CarrierKind = 'PNG' | 'PDF' | 'HEIC' | 'SVG' | 'JSON' | 'trailer';

/** Enough to hold the start of a trailer that has lost its end. */
const END_BYTES = 32 * 1024;
const CHANNEL_TRACE_BYTES = 128;
const HEIC_BRANDS = ['heic', 'heix', 'hevc', 'hevx', 'heim', 'heis', 'hevm', 'hevs'];
const ENVELOPE = new Needle(`"${marks.ENVELOPE_KIND}"`);

/** The markers of the seals that can be anywhere in their file. */
const INNER_MARKS: Partial<Record<CarrierKind, Needle>> = {
  PNG: new Needle(`${marks.PNG_PROOF_KEYWORD}\0`),
  PDF: marks.PDF_PROOF_NAME,
  HEIC: new Needle(marks.HEIC_LABEL),
  SVG: marks.SVG_ATTRIBUTE,
};

/** The kind of carrier that a file of this type uses. Envelopes are detected separately. */
export function carrierKind(file: EvidenceFile, name = file.name): CarrierKind {
  const { head } = file;
  const raster = rasterKind(head);
  if (raster === 'PNG') return 'PNG';
  if (hasMagic(head, '%PDF-')) return 'PDF';
  if (hasHeicBrand(head)) return 'HEIC';
  if ((raster && raster !== 'HEIC') || hasMagic(head, 'PK\x03\x04')) return 'trailer';
  if (/\.svg$/i.test(name)) return 'SVG';
  if (/\.json$/i.test(name)) return 'JSON';
  const text = file.headText;
  if (/^(?:<svg|<\?xml.*<svg)/is.test(text)) return 'SVG';
  return /^[{[]/.test(text) ? 'JSON' : 'trailer';
}

export function maybeSealed(file: EvidenceFile): Promise<boolean> {
  return file.size <= file.head.length ? sniff(file) : file.memo(sniff);
}

export function mentionsEnvelopeKind(file: EvidenceFile, end: Uint8Array): boolean {
  const text = file.headText;
  return text.startsWith('{') && (text.includes(`"${marks.ENVELOPE_KIND}"`) || ENVELOPE.indexIn(end) >= 0);
}

export function hasTrailerTrace(end: Uint8Array): boolean {
  return marks.TRAILER_TRACES.some((trace) => trace.indexIn(end) >= 0);
}

export function hasChannelTrace(end: Uint8Array): boolean {
  return marks.CHANNEL_TRACE.test(latin1(end.subarray(-CHANNEL_TRACE_BYTES)));
}

export async function readEnd(file: EvidenceFile): Promise<Uint8Array> {
  if (file.size <= file.head.length) return file.head;
  // For a tar.gz entry, use only the cached tail: reading more would unpack the archive again.
  const inTar = file.container && !hasMagic(file.container.head, 'PK');
  return inTar ? file.tail() : file.read(Math.max(0, file.size - END_BYTES), file.size);
}

async function sniff(file: EvidenceFile): Promise<boolean> {
  const kind = carrierKind(file);
  const end = await readEnd(file);
  if (hasTrailerTrace(end) || mentionsEnvelopeKind(file, end) || (kind === 'JSON' && hasChannelTrace(end))) return true;
  const mark = INNER_MARKS[kind];
  if (!mark) return false;
  if (mark.indexIn(end) >= 0) return true;
  return end.length < file.size && (await mark.positionsIn(file.stream(), 1)).length > 0;
}

/** Whether the file opens with an `ftyp` box whose major brand or a compatible one is HEIC's. */
function hasHeicBrand(head: Uint8Array): boolean {
  const size = hasMagic(head, 'ftyp', 4) ? viewOf(head).getUint32(0) : 0;
  if (size < 16 || size % 4 !== 0) return false;
  const words = latin1(head.subarray(8, size)).match(/.{4}/gs) ?? [];
  // The second word is a version number.
  return words.some((word, index) => index !== 1 && HEIC_BRANDS.includes(word));
}
