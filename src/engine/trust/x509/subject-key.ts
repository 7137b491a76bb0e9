import { type PublicKey, keyFromSpki } from '../../crypto/public-key.ts';
import { TAG, membersOf, readDerSequence } from '../../encoding/der.ts';
import { attempt, orUndefined } from '../../errors.ts';

/** A certificate's SubjectPublicKeyInfo. */
export function subjectSpkiOf(der: Uint8Array): Uint8Array | undefined {
  // It is the fifth SEQUENCE, after the algorithm, the issuer, the validity and the subject (RFC 5280, 4.1).
  return membersOf(readDerSequence(der)[0]).filter(({ tag }) => tag === TAG.sequence)[4]?.encoded;
}

/** Undefined where Sealcheck cannot verify with it. */
export function subjectKeyOf(der: Uint8Array): PublicKey | undefined {
  return orUndefined(attempt(() => keyFromSpki(subjectSpkiOf(der) ?? new Uint8Array())));
}
