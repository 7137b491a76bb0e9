// The file that holds a whole trust store. Every later release must open versions 1 and 2.
import { sha256Hex } from '../crypto/hash.ts';
import { keyFromSpki } from '../crypto/public-key.ts';
import { fromBase64, toBase64 } from '../encoding/bytes.ts';
import { toSafeJson } from '../encoding/inert.ts';
import { type Json, type JsonObject, asString, isJsonObject } from '../encoding/json.ts';
import { parseTime } from '../encoding/time.ts';
import { MalformedError } from '../errors.ts';
import { TRUST_KINDS, TRUST_ROLES, type TrustEntry, type TrustMaterial } from '../report/trust-entry.ts';
import { keyMaterial, toEntry } from './entry.ts';

const FORMAT = 'sealcheck-trust';
const MEMBERS = new Set(
  'id name kind data fingerprint description kid attributes validFrom validUntil revoked role'.split(' '),
);

export function writeTrustExport(entries: readonly TrustEntry[]): string {
  // Version 2 only adds kinds and a role, so a store without them still opens in releases that know version 1 alone.
  const isNewer = entries.some(
    ({ kind, role }) => kind === 'sigstore-root' || kind === 'identity' || role === 'timestamps',
  );
  return toSafeJson({ format: FORMAT, version: isNewer ? 2 : 1, entries });
}

/** Returns undefined if the JSON is not a trust export. */
export function readTrustExport(json: Json | undefined): TrustEntry[] | undefined {
  if (!isJsonObject(json) || json.format !== FORMAT) return undefined;
  if (json.version !== 1 && json.version !== 2) {
    throw new MalformedError(
      `it is a trust export of version ${JSON.stringify(json.version)}, which needs a newer Sealcheck`,
    );
  }
  if (!Array.isArray(json.entries)) throw new MalformedError('it has no list of entries');
  return json.entries.map(readEntry);
}

/** A limit that cannot be understood is an error: skipping it would widen trust. */
function readEntry(json: Json, index: number): TrustEntry {
  const bad = (member: string): MalformedError => new MalformedError(`entry ${index + 1} has a bad "${member}"`);
  if (!isJsonObject(json)) throw bad('entry');
  const unknownMember = Object.keys(json).find((member) => !MEMBERS.has(member));
  if (unknownMember !== undefined)
    throw new MalformedError(`entry ${index + 1} has the unknown member "${unknownMember}"`);

  const entry = toEntry(readMaterial(json, bad), asString(json.name) ?? `Entry ${index + 1}`);
  for (const member of ['validFrom', 'validUntil'] as const) {
    if (json[member] === undefined) continue;
    const time = parseTime(asString(json[member]) ?? '');
    if (!time) throw bad(member);
    entry[member] = time.toISOString();
  }
  if (json.revoked !== undefined && typeof json.revoked !== 'boolean') throw bad('revoked');
  if (json.revoked) entry.revoked = true;
  const role = TRUST_ROLES.find((name) => name === json.role);
  if (role !== json.role) throw bad('role');
  return role ? { ...entry, role } : entry;
}

/** The fingerprint is computed again, so that a file cannot show one key's fingerprint for another key. */
function readMaterial(json: JsonObject, bad: (member: string) => MalformedError): TrustMaterial {
  const { kid, attributes } = json;
  const kind = TRUST_KINDS.find((name) => name === json.kind);
  const data = fromBase64(asString(json.data) ?? '');
  if (!kind) throw bad('kind');
  if (!data?.length) throw bad('data');
  if (kid !== undefined && typeof kid !== 'string') throw bad('kid');
  if (attributes !== undefined && !isJsonObject(attributes)) throw bad('attributes');
  const extra = { ...(kid !== undefined && { kid }), ...(attributes && { attributes }) };
  if (kind === 'key') return keyMaterial(keyFromSpki(data), extra);
  const description = asString(json.description) ?? kind;
  return { kind, data: toBase64(data), fingerprint: sha256Hex(data), description, ...extra };
}
