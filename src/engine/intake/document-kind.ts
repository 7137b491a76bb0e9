import { hasMagic, latin1 } from '../encoding/bytes.ts';
import type { EvidenceFile } from './file.ts';

const HTML_START = /^(?:<\?xml[^>]*>\s*)?<(?:!doctype\s+html|html|head|body|title|meta|style|h[1-6]|div|p|img)[\s>]/i;

/** PDF viewers accept a few bytes before the header, so in a file named `.pdf` the header may start later. */
export function isPdf({ head, name }: EvidenceFile): boolean {
  return hasMagic(head, '%PDF-') || (/\.pdf$/i.test(name) && latin1(head.subarray(0, 1024)).includes('%PDF-'));
}

export function isTiff({ head }: EvidenceFile): boolean {
  return ['II*\0', 'MM\0*', 'II+\0', 'MM\0+'].some((magic) => hasMagic(head, magic));
}

const XML_PROLOG = /^(?:\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE\s+svg[^>[]*(?:\[.*?\]\s*)?>)/is;

/** Whether text starts as an SVG document does. */
export function isSvg(text: string): boolean {
  let rest = text;
  for (let prolog; (prolog = XML_PROLOG.exec(rest));) rest = rest.slice(prolog[0].length);
  return /^<(?:[\w.-]+:)?svg[\s>]/.test(rest);
}

/** Whether a file is HTML or SVG. HTML may start with any text, so the file name counts too. */
export function markupKind({ headText, name }: EvidenceFile): 'html' | 'svg' | undefined {
  if (/\.x?html?$/i.test(name)) return 'html';
  if (!headText.startsWith('<')) return undefined;
  if (isSvg(headText)) return 'svg';
  if (HTML_START.test(headText.replace(/^(?:<!--[^]*?-->\s*)+/, ''))) return 'html';
  // A long comment can push the first element out of the head.
  return /\.svg$/i.test(name) ? 'svg' : undefined;
}

/** Office keeps its older formats, and any document with a password, in a compound file instead of a ZIP. */
export function isCompoundOfficeFile({ head, name }: EvidenceFile): boolean {
  return hasMagic(head, '\xd0\xcf\x11\xe0') && /\.(?:doc|xls|ppt)[xm]?$/i.test(name);
}

const OFFICE_PARTS = [
  ['[Content_Types].xml', /^(?:word\/document\d*|xl\/workbook|ppt\/presentation)\.(?:xml|bin)$/],
  ['META-INF/manifest.xml', /^content\.xml$/],
] as const;

/** The entries of an archive, by their names inside it. */
export function partsOf(archive: EvidenceFile, entries: readonly EvidenceFile[]): Map<string, EvidenceFile> {
  return new Map(entries.map((entry) => [entry.path.slice(archive.path.length + 1), entry]));
}

export function isOfficeDocument(parts: ReadonlyMap<string, EvidenceFile>): boolean {
  return OFFICE_PARTS.some(([list, main]) => parts.has(list) && [...parts.keys()].some((name) => main.test(name)));
}
