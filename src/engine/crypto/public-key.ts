import { equalBytes } from '../encoding/bytes.ts';
import { TAG, membersOf, readDerSequence, writeDer, writeOid } from '../encoding/der.ts';
import { MalformedError } from '../errors.ts';
import { sha256Hex } from './hash.ts';

const EC = writeOid('1.2.840.10045.2.1');
const RSA_PSS = writeOid('1.2.840.113549.1.1.10');

/** For each type: the members of its SPKI algorithm identifier, and the length of its key where that is fixed. */
const KEY_TYPES = {
  Ed25519: { algorithm: [writeOid('1.3.101.112')], length: 32 },
  Ed448: { algorithm: [writeOid('1.3.101.113')], length: 57 },
  'P-256': { algorithm: [EC, writeOid('1.2.840.10045.3.1.7')], length: 65 },
  'P-384': { algorithm: [EC, writeOid('1.3.132.0.34')], length: 97 },
  'P-521': { algorithm: [EC, writeOid('1.3.132.0.35')], length: 133 },
  RSA: { algorithm: [writeOid('1.2.840.113549.1.1.1'), writeDer(TAG.null)], length: undefined },
  'ML-DSA-44': { algorithm: [writeOid('2.16.840.1.101.3.4.3.17')], length: 1312 },
  'ML-DSA-65': { algorithm: [writeOid('2.16.840.1.101.3.4.3.18')], length: 1952 },
  'ML-DSA-87': { algorithm: [writeOid('2.16.840.1.101.3.4.3.19')], length: 2592 },
};

export type KeyType = keyof typeof KEY_TYPES;

export interface PublicKey {
  type: KeyType;
  /** As inside an SPKI: raw for EdDSA and ML-DSA, an uncompressed point for ECDSA, PKCS #1 for RSA. */
  bytes: Uint8Array;
}

/** A well-formed key of a type that Sealcheck does not verify with. */
export class UnsupportedKeyError extends MalformedError {}

export function isKeyType(name: unknown): name is KeyType {
  return typeof name === 'string' && Object.hasOwn(KEY_TYPES, name);
}

export function publicKey(type: KeyType, bytes: Uint8Array): PublicKey {
  const { length } = KEY_TYPES[type];
  if (length === undefined) {
    const parts = readDerSequence(bytes);
    if (parts.length !== 2 || parts.some(({ tag }) => tag !== TAG.integer)) {
      throw new MalformedError('its RSA key is not a modulus and an exponent');
    }
  } else if (bytes.length !== length) {
    throw new MalformedError(`its ${type} key has ${bytes.length} bytes where ${length} are expected`);
  }
  return { type, bytes };
}

/** Reads a SubjectPublicKeyInfo (RFC 5280, 4.1.2.7). */
export function keyFromSpki(spki: Uint8Array): PublicKey {
  const [algorithm, bits, extra] = readDerSequence(spki);
  if (!algorithm || bits?.tag !== TAG.bitString || bits.content[0] !== 0 || extra) {
    throw new MalformedError('it is not a public key');
  }
  const members = readDerSequence(algorithm.encoded).map(({ encoded }) => encoded);
  const matches = (expected: Uint8Array[]): boolean =>
    expected.every((member, index) => equalBytes(member, members[index] ?? writeDer(TAG.null)));
  const type = matches([RSA_PSS])
    ? 'RSA'
    : Object.keys(KEY_TYPES)
        .filter(isKeyType)
        .find((name) => matches(KEY_TYPES[name].algorithm));
  if (!type) throw new UnsupportedKeyError('its key is of a type that Sealcheck does not verify with');
  return publicKey(type, bits.content.subarray(1));
}

/** Whether an SPKI allows its RSA key no other padding than PSS (RFC 4055, section 1.2). */
export function isPssOnly(spki: Uint8Array | undefined): boolean {
  const oid = spki && membersOf(readDerSequence(spki)[0])[0];
  return !!oid && equalBytes(oid.encoded, RSA_PSS);
}

export function spkiOf({ type, bytes }: PublicKey): Uint8Array {
  const algorithm = writeDer(TAG.sequence, ...KEY_TYPES[type].algorithm);
  return writeDer(TAG.sequence, algorithm, writeDer(TAG.bitString, Uint8Array.of(0), bytes));
}

/** SHA-256 in hex: of the 32 bytes for an Ed25519 key, as seals define it, and of the SPKI for any other. */
export function fingerprintOf(key: PublicKey): string {
  return sha256Hex(key.type === 'Ed25519' ? key.bytes : spkiOf(key));
}

export function sameKey(a: PublicKey, b: PublicKey): boolean {
  return a.type === b.type && equalBytes(a.bytes, b.bytes);
}
