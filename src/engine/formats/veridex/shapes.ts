// The members of each VeridexCore object, as the vendor's API page lists them.
import { objectAt, valueAt } from '../../encoding/json-path.ts';
import { type Json, type JsonObject, isJsonObject } from '../../encoding/json.ts';

const TYPE_TESTS = {
  text: (value: Json | undefined) => typeof value === 'string',
  number: (value: Json | undefined) => Number.isInteger(value),
  list: Array.isArray,
  any: (value: Json | undefined) => value !== undefined,
};

export interface Shape {
  [member: string]: keyof typeof TYPE_TESTS | Shape;
}

export const RECEIPT: Shape = {
  receipt_id: 'text',
  trace_id: 'text',
  input_hash: 'text',
  output_hash: 'text',
  timestamp: 'text',
  mode: 'text',
};
export const ATTESTATION: Shape = {
  receipt_digest: 'text',
  log_index: 'number',
  log_size: 'number',
  merkle_root: 'text',
  inclusion_proof_path: 'list',
  verified: 'any',
};
export const RESPONSE: Shape = {
  receipt: RECEIPT,
  log_entry: { index: 'number', entry_hash: 'text', prev_hash: 'text' },
  merkle_root: 'text',
  inclusion_proof: { leaf_index: 'number', leaf_count: 'number', path: 'list' },
  verify_url: 'any',
};
export const EVENT: Shape = {
  idx: 'number',
  timestamp: 'any',
  event_type: 'any',
  route: 'any',
  outcome: 'any',
  prev_hash: 'any',
  event_hash: 'text',
};

/** A `package` may come with or without its envelope. An `answer` is the service's reply about a package. */
export type Kind = 'response' | 'package' | 'receipt' | 'answer' | 'root';

/** The paths of the members that are absent or of the wrong type. */
export function invalidMembers(json: Json | undefined, shape: Shape): string[] {
  return Object.entries(shape).flatMap(([name, wanted]) => {
    const value = valueAt(json, name);
    if (typeof wanted === 'string') return TYPE_TESTS[wanted](value) ? [] : name;
    return isJsonObject(value) ? invalidMembers(value, wanted).map((inner) => `${name}.${inner}`) : name;
  });
}

/** Whether over 70% of the shape's members are present, so that an object with a missing member is still recognised. */
function resembles(json: Json | undefined, shape: Shape): boolean {
  const names = Object.keys(shape);
  return names.filter((name) => valueAt(json, name) !== undefined).length > names.length * 0.7;
}

export function isEvent(json: Json | undefined): json is JsonObject {
  // Also require `idx` or `route`, because other products' audit logs use the other member names too.
  return resembles(json, EVENT) && ['idx', 'route'].some((name) => valueAt(json, name) !== undefined);
}

export function unwrapPackage(json: JsonObject): JsonObject {
  return 'package' in json ? objectAt(json, 'package') : json;
}

export function kindOf(json: JsonObject): Kind | undefined {
  const { receipt, attestation } = unwrapPackage(json);
  const isOurs = resembles(receipt, RECEIPT) || resembles(attestation, ATTESTATION);
  if (resembles(json, RESPONSE) || (isOurs && ('log_entry' in json || 'inclusion_proof' in json))) return 'response';
  if (isOurs) return 'package';
  if (resembles(json, RECEIPT)) return 'receipt';
  if (['is_valid', 'receipt_digest', 'log_size'].every((name) => name in json)) return 'answer';
  return ['root', 'log_size', 'timestamp'].every((name) => name in json) ? 'root' : undefined;
}
