// Corsair's own canonical JSON and Merkle tree. Neither is the standard one.
import { sha256Hex } from '../../crypto/hash.ts';
import { type Json, isJsonObject } from '../../encoding/json.ts';

/**
 * `sorted-json-v1`. Unlike RFC 8785, it puts names that are array indices first, in numeric order. That is how
 * ECMAScript orders an object's members, so sorting the others is enough.
 */
export function canonicalJson(json: Json): string {
  return JSON.stringify(json, (_name, value: Json) =>
    isJsonObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value,
  );
}

export function canonicalHash(json: Json): string {
  return sha256Hex(canonicalJson(json));
}

/** Hashes the hex characters themselves, with no prefix. */
export function parentHash(left: string, right: string): string {
  return sha256Hex(left + right);
}

/** A level of odd length repeats its last node, so the root alone does not reveal a duplicated last leaf. */
export function merkleRoot(leaves: readonly string[]): string {
  if (leaves.length < 2) return leaves[0] ?? 'none';
  return merkleRoot(leaves.flatMap((left, at) => (at % 2 === 0 ? parentHash(left, leaves[at + 1] ?? left) : [])));
}
