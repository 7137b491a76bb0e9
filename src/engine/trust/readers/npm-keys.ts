// The npm registry's keys, as it serves them at `/-/npm/v1/keys`, or as Sigstore's repository holds them.
import { keyFromSpki } from '../../crypto/public-key.ts';
import { bytesAt, listAt, textAt, valueAt } from '../../encoding/json-path.ts';
import type { Json } from '../../encoding/json.ts';
import { parseTime } from '../../encoding/time.ts';
import { MalformedError } from '../../errors.ts';
import { keyMaterial } from '../entry.ts';
import { type FoundMaterial, type Reading, type TrustDocument, orSkipped } from './reader.ts';

export async function readNpmKeys({ json }: Pick<TrustDocument, 'json'>): Promise<Reading> {
  const keys = listAt(json, 'keys').filter(
    (key) => (textAt(key, 'keyid') && textAt(key, 'key')) ?? textAt(key, 'keyUsage') === 'npm:attestations',
  );
  if (keys.length === 0) return undefined;
  return Promise.all(keys.map((key, index) => orSkipped(idOf(key), index, () => materialOf(key))));
}

function idOf(key: Json): string | undefined {
  return textAt(key, 'keyid') ?? textAt(key, 'keyId');
}

function materialOf(key: Json): FoundMaterial {
  const spki = bytesAt(key, 'key') ?? bytesAt(key, 'publicKey', 'rawBytes') ?? new Uint8Array();
  const end = valueAt(key, 'expires') ?? valueAt(key, 'publicKey', 'validFor', 'end') ?? undefined;
  const validUntil = typeof end === 'string' ? parseTime(end)?.toISOString() : undefined;
  if (end !== undefined && !validUntil) throw new MalformedError('its expiry is not a time');
  const kid = idOf(key) ?? '';
  return {
    ...keyMaterial(keyFromSpki(spki), { kid }),
    name: `npm key ${kid}`,
    role: 'issuer',
    ...(validUntil && { validUntil }),
  };
}
