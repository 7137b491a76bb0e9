// A PDF's seal is added as an incremental update, which is not signed and could redraw any page. This file checks that
// the update adds the seal and nothing else.
import { latin1 } from '../../../encoding/bytes.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import { PDF_MARKER } from '../marks.ts';
import { Needle } from '../needle.ts';
import type { Range } from './basis.ts';
import { readBefore } from './carrier.ts';

const MAX_UPDATE_BYTES = 1024 * 1024;
const NEARBY_BYTES = 32 * 1024;
const MAX_TRIED_ROOTS = 32;
const SIZE_OR_OBJECT = /\/Size\s+(\d+)|[\r\n](\d+)\s+\d+\s+obj\b/g;
const SEAM_CHARACTERS = 64;
const ROOT = new Needle('/Root');

/** The token may use only its own alphabet, so that no cross-reference table can be hidden in it. */
const UPDATE = new RegExp(
  String.raw`^ (?<proof>\d+) 0 obj << /Type /ReceizProof /Version 1 /ProofBundle (?:\([\w:=+/\\-]+\)|<[\dA-Fa-f\s]+>) >> endobj
    (?<info>\d+) 0 obj << /ReceizProof \k<proof> 0 R(?: /PrevInfo \d+ \d+ R)? >> endobj
    xref \k<proof> 2 \d{10} 00000 n \d{10} 00000 n
    trailer << /Size (?<size>\d+) /Root (?<root>\d+ \d+) R /Info \k<info> 0 R /Prev (?<prev>\d+) >>
    startxref (?<table>\d+) %%EOF\s*$`.replace(/\s+/g, String.raw`\s+`),
);

interface Trailer {
  root: string;
  size: number;
}

/**
 * Classifies the bytes from `marker` to the end. `bare`: they only add the seal's two objects, under unused numbers, to
 * the same document and revision. `reuses-numbers`: the same, except that the numbers are already in use and are those
 * that Receiz's sealer would choose. `more`: anything else.
 */
export async function classifyUpdate(file: EvidenceFile, marker: number): Promise<'bare' | 'reuses-numbers' | 'more'> {
  if (file.size - marker > MAX_UPDATE_BYTES) return 'more';
  const update = UPDATE.exec(latin1(await file.read(marker + PDF_MARKER.length, file.size)))?.groups;
  const table = await lastTableOffset(file, marker);
  const trailer = update && (await lastTrailer(file, marker, table));
  if (!update || !trailer) return 'more';
  const proof = Number(update.proof);
  const continues =
    Number(update.info) === proof + 1 &&
    Number(update.size) >= proof + 2 &&
    referenceOf(update.root ?? '') === trailer.root &&
    // Either offset could otherwise lead a viewer back to an earlier revision among the signed bytes.
    Number(update.prev) === table &&
    Number(update.table) > marker;
  if (!continues) return 'more';
  // In a linearised PDF the last table counts only the later pages' objects, so also read the size of the table that a
  // viewer starts at, which counts them all.
  const size = Math.max(trailer.size, (await firstTrailerFrom(file, table, marker))?.size ?? 0);
  if (proof >= size) return 'bare';
  return proof === (await sealerObjectNumber(file, marker)) ? 'reuses-numbers' : 'more';
}

/**
 * The object number that Receiz's sealer would choose. It uses the last `/Size` and the objects written in plain text,
 * so it overlooks those in object streams.
 */
async function sealerObjectNumber(file: EvidenceFile, end: number): Promise<number> {
  let [lastSize, highest, seam] = [0, 0, ''];
  for await (const piece of file.stream(0, end)) {
    for (let at = 0; at < piece.length; at += NEARBY_BYTES) {
      const text = seam + latin1(piece.subarray(at, at + NEARBY_BYTES));
      for (const [, size, object] of text.matchAll(SIZE_OR_OBJECT)) {
        if (size) lastSize = Number(size);
        else highest = Math.max(highest, Number(object));
      }
      seam = text.slice(-SEAM_CHARACTERS);
    }
  }
  return Math.max(lastSize, highest + 1);
}

async function lastTableOffset(file: EvidenceFile, end: number): Promise<number> {
  const text = latin1(await readBefore(file, end, NEARBY_BYTES));
  return Number([...text.matchAll(/startxref\s+(\d+)/g)].at(-1)?.[1]);
}

/**
 * The last dictionary before `end` that names a root. A linearised PDF has it near its start, after the table that
 * `startxref` points to. Only where it is in neither place is the whole file searched.
 */
async function lastTrailer(file: EvidenceFile, end: number, table: number): Promise<Trailer | undefined> {
  const atTable: Range[] = table < end ? [[table, Math.min(end, table + NEARBY_BYTES)]] : [];
  const places: Range[] = [[Math.max(0, end - NEARBY_BYTES), end], ...atTable, [0, end]];
  for (const [from, to] of places) {
    const positions = await ROOT.positionsIn(file.stream(from, to));
    for (const position of positions.slice(-MAX_TRIED_ROOTS).reverse()) {
      const trailer = await trailerAround(file, from + position, end);
      if (trailer) return trailer;
    }
  }
  return undefined;
}

/** The first dictionary from `start` on that names a root. */
async function firstTrailerFrom(file: EvidenceFile, start: number, end: number): Promise<Trailer | undefined> {
  for (const to of start < end ? [Math.min(end, start + NEARBY_BYTES), end] : []) {
    const [position] = await ROOT.positionsIn(file.stream(start, to), 1);
    if (position !== undefined) return trailerAround(file, start + position, end);
  }
  return undefined;
}

/** The dictionary that contains the `/Root` key at offset `at`. */
async function trailerAround(file: EvidenceFile, at: number, end: number): Promise<Trailer | undefined> {
  const right = latin1(await file.read(at, Math.min(end, at + NEARBY_BYTES)));
  const root = /^\/Root\s+(\d+\s+\d+)\s+R/.exec(right)?.[1];
  if (root === undefined) return undefined;
  const left = latin1(await readBefore(file, at, NEARBY_BYTES));
  const dictionary = [left.split(/trailer|obj\b/).at(-1), right.split(/startxref|stream\b/)[0]].join('');
  return { root: referenceOf(root), size: Number(/\/Size\s+(\d+)/.exec(dictionary)?.[1]) };
}

function referenceOf(numbers: string): string {
  return numbers.split(/\s+/).map(Number).join(' ');
}
