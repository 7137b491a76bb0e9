import { sha256Hex } from '../crypto/hash.ts';
import { type PublicKey, fingerprintOf, spkiOf } from '../crypto/public-key.ts';
import { fromBase64, toBase64 } from '../encoding/bytes.ts';
import type { TrustEntry, TrustMaterial } from '../report/trust-entry.ts';

export function keyMaterial(key: PublicKey, extra: Pick<TrustMaterial, 'kid' | 'attributes'> = {}): TrustMaterial {
  return {
    kind: 'key',
    data: toBase64(spkiOf(key)),
    fingerprint: fingerprintOf(key),
    description: `${key.type} key`,
    ...extra,
  };
}

export function toEntry(material: TrustMaterial, name: string): TrustEntry {
  const id = sha256Hex(JSON.stringify([material.kind, material.data, material.kid ?? null])).slice(0, 32);
  return { ...material, id, name };
}

export function dataOf(entry: TrustEntry): Uint8Array {
  return fromBase64(entry.data) ?? new Uint8Array();
}
