// One file of an evidence chain: JSON lines, each of which holds its own hash and that of the line before.
import { type Json, type JsonObject, isJsonObject, parseJson } from '../../encoding/json.ts';
import { linesOf } from '../../intake/lines.ts';
import { attempt, orUndefined } from '../../errors.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { isPastLimit } from '../../limits.ts';
import { canonicalHash, merkleRoot } from './hashing.ts';

export interface EvidenceChain {
  records: number;
  digest: string;
  /** The first problem found, as a clause for a message. */
  fault: string | undefined;
  /** Whether a record has members that its hash does not cover. */
  hasExtras: boolean;
}

const MEMBERS = ['sequence', 'timestamp', 'operation', 'data', 'previousHash', 'hash'];

const parseLine = (text: string): Json | undefined => orUndefined(attempt(() => parseJson(text, 'last-wins')));

export function isRecord(json: Json | undefined): json is JsonObject {
  return isJsonObject(json) && 'previousHash' in json && 'hash' in json;
}

/** Whether a file that is not a single JSON document holds records, even if its first line is damaged. */
export async function holdsRecords(file: EvidenceFile): Promise<boolean> {
  const head = file.headText;
  if (!head.startsWith('{')) return false;
  if (head.includes('"previousHash"') && head.includes('"hash"')) return true;
  try {
    for await (const { text } of linesOf(file)) return isRecord(parseLine(text));
  } catch (error) {
    if (!isPastLimit(error)) throw error;
  }
  return false;
}

export async function readEvidenceChain(file: EvidenceFile): Promise<EvidenceChain> {
  const hashes: string[] = [];
  let fault: string | undefined;
  let hasExtras = false;
  for await (const [line, record] of recordsOf(file)) {
    if (!isRecord(record) || typeof record.hash !== 'string') {
      fault ??= `line ${line} is not a record`;
      continue;
    }
    const { sequence, timestamp, operation, data, previousHash, hash } = record;
    if (canonicalHash({ sequence, timestamp, operation, data, previousHash }) !== hash) {
      fault ??= `the record on line ${line} does not match its own hash`;
    }
    if (previousHash !== (hashes.at(-1) ?? null)) fault ??= `the record on line ${line} is out of its place`;
    hasExtras ||= Object.keys(record).some((name) => !MEMBERS.includes(name));
    hashes.push(hash);
  }
  return { records: hashes.length, digest: merkleRoot(hashes), fault, hasExtras };
}

/** A file of one record is plain JSON too, and may have been saved over several lines. */
async function* recordsOf(file: EvidenceFile): AsyncGenerator<[line: number, record: Json | undefined]> {
  const only = await file.json();
  if (only) yield [1, only];
  else for await (const { number, text } of linesOf(file)) yield [number, parseLine(text)];
}
