// The files that may come with a CPOE, told apart by their content.
import { textAt } from '../../encoding/json-path.ts';
import { type Json, type JsonObject, isJsonObject } from '../../encoding/json.ts';
import { type MalformedError, attempt } from '../../errors.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { coverageRow } from '../../pairing/coverage.ts';
import type { CoveredFile } from '../../report/result.ts';
import { type EvidenceChain, holdsRecords, isRecord, readEvidenceChain } from './evidence-file.ts';
import { canonicalHash } from './hashing.ts';
import { type Jws, type Signed, readCose, readObject } from './signed.ts';
import { isTrustTxt, looksLikeCorsair, startsAsJson } from './sniff.ts';

interface CompanionOf<Kind> {
  kind: Kind;
  file: EvidenceFile;
}

export type ProcessReceipts = CompanionOf<'process'> & { receipts: JsonObject[]; hashes: string[] };
export type EvidenceChainFile = CompanionOf<'evidence'> & EvidenceChain;
export type EvidenceReceipts = CompanionOf<'evidence-receipts'> & { receipts: Json[] };
export type LogReceipt = CompanionOf<'log'> & { proof: (Signed & { entry: JsonObject }) | MalformedError };
export type Attestation = CompanionOf<'attestation'> & { jws: Jws | MalformedError };
export type TrustTxt = CompanionOf<'trust-txt'> & { text: string };

export type Companion =
  ProcessReceipts | EvidenceChainFile | EvidenceReceipts | LogReceipt | Attestation | TrustTxt | CompanionOf<'damaged'>;

/** The name of each kind in messages. */
export const KIND_NAMES: Record<Companion['kind'], string> = {
  process: 'a chain of process receipts',
  evidence: 'an evidence chain',
  'evidence-receipts': 'an evidence receipt',
  log: 'a log receipt',
  attestation: 'a key attestation',
  'trust-txt': 'a trust.txt, which says where an issuer publishes its key but is not signed and gives no trust',
  damaged: 'a Corsair file that is cut off or broken',
};

const IN_TOTO = 'https://in-toto.io/Statement/v1';
const MAX_TRUST_TXT_BYTES = 1024 * 1024;

export function ofKind<Kind extends Companion['kind']>(
  companions: readonly Companion[],
  kind: Kind,
): Extract<Companion, CompanionOf<Kind>>[] {
  return companions.filter((companion): companion is Extract<Companion, CompanionOf<Kind>> => companion.kind === kind);
}

export function coverageOf(file: EvidenceFile, role: string, matches: boolean): CoveredFile {
  return coverageRow(file, role, matches ? 'match' : 'differs');
}

/** Reads a file as one of Corsair's non-token files. Undefined if it is none of them. */
export async function readCompanion(file: EvidenceFile): Promise<Companion | undefined> {
  const head = file.headText;
  if (!startsAsJson(head)) {
    const mine = file.size <= MAX_TRUST_TXT_BYTES && isTrustTxt(head);
    return mine ? { kind: 'trust-txt', file, text: await file.text() } : undefined;
  }
  const json = await file.json();
  if (json === undefined ? await holdsRecords(file) : isRecord(json)) {
    return { kind: 'evidence', file, ...(await readEvidenceChain(file)) };
  }
  if (json !== undefined) return readReceipts(file, json);
  // Also require the word "corsair", because other products use some of the same member names.
  return looksLikeCorsair(head) && /corsair/i.test(head) ? { kind: 'damaged', file } : undefined;
}

function readReceipts(file: EvidenceFile, json: Json): ProcessReceipts | EvidenceReceipts | LogReceipt | undefined {
  const items = Array.isArray(json) ? json : [json];
  if (Array.isArray(json) && items.some((item) => textAt(item, '_type') === IN_TOTO)) {
    const receipts = items.map((item) => (isJsonObject(item) ? item : {}));
    const hashes = receipts.map((one) => canonicalHash({ ...one, signature: undefined, scittEntryId: undefined }));
    return { kind: 'process', file, receipts, hashes };
  }
  if (items.some((item) => textAt(item, 'type') === 'CorsairEvidenceReceipt')) {
    return { kind: 'evidence-receipts', file, receipts: items };
  }
  if (isJsonObject(json) && ['entryId', 'logId', 'proof'].every((name) => name in json)) {
    return { kind: 'log', file, proof: attempt(() => readProof(json.proof)) };
  }
  return undefined;
}

function readProof(base64: Json | undefined): Signed & { entry: JsonObject } {
  const signed = readCose(base64);
  return { ...signed, entry: readObject(signed.payload, 'signed entry') };
}
