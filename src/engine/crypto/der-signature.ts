// Signatures as X.509, CMS and Sigstore write them: for ECDSA, r and s in DER.
import { concat, equalBytes } from '../encoding/bytes.ts';
import { TAG, readDerSequence, withoutLeadingZeros, writeDer, writeDerInteger } from '../encoding/der.ts';
import { attempt, orUndefined } from '../errors.ts';
import { lazy } from '../lazy.ts';
import type { PublicKey } from './public-key.ts';
import { type Scheme, verifySignature } from './signature.ts';

export async function verifyDerSignature(
  scheme: Scheme,
  key: PublicKey,
  signature: Uint8Array,
  message: Uint8Array,
): Promise<boolean> {
  const plain = scheme.family === 'ECDSA' ? toFixedWidth(signature, key) : signature;
  return !!plain && verifySignature(scheme, key, plain, message);
}

/** Verifies against a digest, for a message that is absent or too large to hold. WebCrypto needs the whole message. */
export async function verifyEcdsaDigest(key: PublicKey, signature: Uint8Array, digest: Uint8Array): Promise<boolean> {
  const { p256, p384, p521 } = await lazy(import('@noble/curves/nist.js'));
  const curve = new Map([
    ['P-256', p256],
    ['P-384', p384],
    ['P-521', p521],
  ]).get(key.type);
  const plain = curve && toFixedWidth(signature, key);
  return !!plain && curve.verify(plain, digest, key.bytes, { prehash: false, lowS: false });
}

/** Converts a DER signature to fixed-width r and s. Returns undefined unless the DER is canonical. */
function toFixedWidth(der: Uint8Array, key: PublicKey): Uint8Array | undefined {
  const width = (key.bytes.length - 1) >> 1;
  const numbers = (orUndefined(attempt(() => readDerSequence(der))) ?? []).map(({ content }) =>
    withoutLeadingZeros(content),
  );
  if (numbers.length !== 2 || numbers.some(({ length }) => length > width)) return undefined;
  if (!equalBytes(der, writeDer(TAG.sequence, ...numbers.map(writeDerInteger)))) return undefined;
  return concat(numbers.flatMap((number) => [new Uint8Array(width - number.length), number]));
}
