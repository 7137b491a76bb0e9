// A PDF's seal is an incremental update, which is not signed and could redraw any page. It must do nothing else.
import { latin1 } from '../../../encoding/bytes.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import { PDF_MARKER } from '../marks.ts';
import { Needle } from '../needle.ts';
import type { Range } from './basis.ts';
import { readBefore } from './carrier.ts';

const MOST_UPDATE_BYTES = 1024 * 1024;
const NEARBY_BYTES = 32 * 1024;
const MOST_TRIED_ROOTS = 32;
const ROOT = new Needle('/Root');

/** The token is held to its alphabet, so that it cannot hide a cross-reference table of its own. */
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

/** Whether all from `marker` on adds the seal's two objects under new numbers, to the same document and revision. */
export async function isBareUpdate(file: EvidenceFile, marker: number): Promise<boolean> {
  if (file.size - marker > MOST_UPDATE_BYTES) return false;
  const update = UPDATE.exec(latin1(await file.read(marker + PDF_MARKER.length, file.size)))?.groups;
  const table = await lastTableOffset(file, marker);
  const trailer = update && (await lastTrailer(file, marker, table));
  if (!update || !trailer) return false;
  const proof = Number(update.proof);
  return (
    proof >= trailer.size &&
    Number(update.info) === proof + 1 &&
    Number(update.size) >= proof + 2 &&
    referenceOf(update.root ?? '') === trailer.root &&
    // Either offset could otherwise lead a viewer back to an earlier revision among the signed bytes.
    Number(update.prev) === table &&
    Number(update.table) > marker
  );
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
    for (const position of positions.slice(-MOST_TRIED_ROOTS).reverse()) {
      const trailer = await trailerAround(file, from + position, end);
      if (trailer) return trailer;
    }
  }
  return undefined;
}

/** The dictionary whose `/Root` stands at `at`. */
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
