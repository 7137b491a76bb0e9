// Makes trust entries, and decodes their `data`.
import { isPrimeOrderPoint } from '../crypto/ed25519.ts';
import { sha256Hex } from '../crypto/hash.ts';
import { type PublicKey, fingerprintOf, keyFromSpki, spkiOf } from '../crypto/public-key.ts';
import { isWeakKey } from '../crypto/signature.ts';
import { fromBase64, toBase64, utf8 } from '../encoding/bytes.ts';
import { type Json, parseJson } from '../encoding/json.ts';
import { decodeText } from '../encoding/text.ts';
import { MalformedError } from '../errors.ts';
import type { TrustEntry, TrustKind, TrustMaterial } from '../report/trust-entry.ts';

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

export function jsonMaterial(kind: TrustKind, value: object, description: string): TrustMaterial {
  const data = utf8(JSON.stringify(value));
  return { kind, data: toBase64(data), fingerprint: sha256Hex(data), description };
}

export function jsonOf(entry: TrustMaterial): Json {
  return parseJson(decodeText(dataOf(entry)));
}

export function dataOf(entry: TrustMaterial): Uint8Array {
  return fromBase64(entry.data) ?? new Uint8Array();
}

export function refuseWeakKey(material: TrustMaterial): void {
  const key = material.kind === 'key' ? keyFromSpki(dataOf(material)) : undefined;
  if (key?.type === 'Ed25519' && !isPrimeOrderPoint(key.bytes)) {
    throw new MalformedError('its Ed25519 key is damaged, or is a weak one under which anyone could sign');
  }
  if (key && isWeakKey(key)) throw new MalformedError('its RSA key is too weak: it needs 2,048 bits or more');
}
