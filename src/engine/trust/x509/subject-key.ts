import { type PublicKey, keyFromSpki } from '../../crypto/public-key.ts';
import { TAG, membersOf, readDerSequence } from '../../encoding/der.ts';
import { attempt, orUndefined } from '../../errors.ts';

/** A certificate's key, read without loading the whole parser. Undefined where Sealcheck cannot verify with it. */
export function subjectKeyOf(der: Uint8Array): PublicKey | undefined {
  return orUndefined(
    attempt(() => {
      const sequences = membersOf(readDerSequence(der)[0]).filter(({ tag }) => tag === TAG.sequence);
      // Before it stand the algorithm, the issuer, the validity and the subject (RFC 5280, 4.1).
      const spki = sequences[4];
      return spki && keyFromSpki(spki.encoded);
    }),
  );
}
