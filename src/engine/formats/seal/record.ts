// A seal's record is the JSON object that the issuer signs. This file validates, parses and serialises it.
import { sha256Hex } from '../../crypto/hash.ts';
import { concat, fromHex, fromHexOrBase64, toHex, utf8 } from '../../encoding/bytes.ts';
import { type Json, isJsonObject, parseJson } from '../../encoding/json.ts';
import { decodeText } from '../../encoding/text.ts';
import { parseTime } from '../../encoding/time.ts';
import { quote } from '../../encoding/wording.ts';
import { MalformedError } from '../../errors.ts';
import { canonicalJson } from './canonical-json.ts';

const isHash = (text: string): boolean => /^[0-9a-f]{64}$/.test(text);
export const MAX_RUN_ID_BYTES = 60;

export const isRunId = (text: string): boolean =>
  /^[^\p{Cc}\p{Cs}]+$/u.test(text) && utf8(text).length <= MAX_RUN_ID_BYTES;

/** Every member of a record, with its validator and a description of the expected value for error messages. */
const MEMBERS = {
  profile: [(text) => text === 'seal1', '“seal1”'],
  seal_id: [(text) => /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/.test(text), 'a UUID in lower case'],
  run_id: [isRunId, '1 to 60 bytes of plain text'],
  issued_at: [(text) => /^\d{4}-\d\d-\d\dT([01]\d|2[0-3]):\d\d:\d\dZ$/.test(text) && !!parseTime(text), 'a UTC time'],
  public_key: [isHash, '32 bytes in lower-case hex'],
  inputs_sha256: [isHash, 'a SHA-256 in lower-case hex'],
  outputs_sha256: [isHash, 'a SHA-256 in lower-case hex'],
  run_manifest_sha256: [isHash, 'a SHA-256 in lower-case hex'],
  barcode_digest: [isHash, 'a SHA-256 in lower-case hex'],
} satisfies Record<string, [(text: string) => boolean, string]>;

export type SealRecord = Record<keyof typeof MEMBERS, string>;

/** What every issuer's record holds. */
export type SealedFields = Pick<SealRecord, 'seal_id' | 'inputs_sha256' | 'outputs_sha256' | 'run_manifest_sha256'>;

export interface SignedRecord {
  record: SealRecord;
  signature: Uint8Array;
}

export function hasSealedFields<N>(json: Json<N> | undefined): boolean {
  const names = ['seal_id', 'inputs_sha256', 'outputs_sha256', 'run_manifest_sha256'];
  return isJsonObject(json) && names.every((name) => typeof json[name] === 'string');
}

export function toRecord(json: Json): SealRecord {
  if (!isJsonObject(json)) throw new MalformedError('it is not a JSON object');
  const unknownMember = Object.keys(json).find((name) => !Object.hasOwn(MEMBERS, name));
  if (unknownMember !== undefined) throw new MalformedError(`it has the unknown member ${quote(unknownMember)}`);
  for (const [name, [isValid, expected]] of Object.entries(MEMBERS)) {
    const value = json[name];
    if (value === undefined) throw new MalformedError(`it lacks ${name}`);
    if (typeof value !== 'string' || !isValid(value)) throw new MalformedError(`its ${name} is not ${expected}`);
  }
  return json as SealRecord;
}

export function parseRecord(bytes: Uint8Array): SealRecord {
  if (bytes.length === 0) throw new MalformedError('it is empty');
  return toRecord(parseJson(decodeText(bytes)));
}

/** The bytes that are signed. */
export function recordBytes(record: SealRecord): Uint8Array {
  return utf8(canonicalJson(record));
}

export function barcodeDigest(fields: SealedFields): string {
  const parts = [fields.inputs_sha256, fields.outputs_sha256, fields.run_manifest_sha256, fields.seal_id];
  return sha256Hex(concat([utf8('SEAL1-barcode'), ...parts.map(fieldBytes)]));
}

/** The bytes of a member that is written in hex or as a UUID. */
export function fieldBytes(text: string): Uint8Array {
  const bytes = fromHex(text.replaceAll('-', ''));
  if (!bytes) throw new MalformedError(`${quote(text)} is not hex`);
  return bytes;
}

export function toUuid(bytes: Uint8Array): string {
  return toHex(bytes).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

/** 64 bytes, raw or written as base64, base64url or hex. */
export function parseSignature(bytes: Uint8Array): Uint8Array {
  const signature = bytes.length === 64 ? bytes : fromHexOrBase64(decodeText(bytes));
  if (signature?.length !== 64) throw new MalformedError('it does not hold a signature of 64 bytes');
  return signature;
}
