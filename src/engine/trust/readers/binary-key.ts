import { isPrimeOrderPoint } from '../../crypto/ed25519.ts';
import { isPssOnly, keyFromSpki, publicKey } from '../../crypto/public-key.ts';
import { TAG, readDerSequence } from '../../encoding/der.ts';
import { MalformedError, attempt, orUndefined } from '../../errors.ts';
import { keyMaterial } from '../entry.ts';
import type { FoundMaterial, TrustDocument } from './reader.ts';

/** A SubjectPublicKeyInfo, or a PKCS #1 RSA public key. */
export function readDerKey({ bytes }: TrustDocument): FoundMaterial[] | undefined {
  const [first, second, third] = orUndefined(attempt(() => readDerSequence(bytes))) ?? [];
  if (third) return undefined;
  if (first?.tag === TAG.sequence && second?.tag === TAG.bitString) {
    return [keyMaterial(keyFromSpki(bytes), isPssOnly(bytes) ? { attributes: { pssOnly: true } } : {})];
  }
  if (first?.tag === TAG.integer && second?.tag === TAG.integer) return [keyMaterial(publicKey('RSA', bytes))];
  return undefined;
}

/** The bare 32 bytes of an Ed25519 key. */
export function readRawKey({ bytes, isTextEncoded: spelledOut }: TrustDocument): FoundMaterial[] | undefined {
  if (bytes.length !== 32) return undefined;
  if (isPrimeOrderPoint(bytes)) return [keyMaterial(publicKey('Ed25519', bytes))];
  if (!spelledOut) return undefined;
  throw new MalformedError(
    'its 32 bytes are not an Ed25519 public key. They may be a fingerprint, or a private key, which must stay secret',
  );
}
