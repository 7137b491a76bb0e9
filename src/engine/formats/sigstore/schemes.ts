// Signature schemes by key type. A bundle names no algorithm, so the key's type decides which are tried.
import { verifyDerSignature } from '../../crypto/der-signature.ts';
import type { KeyType, PublicKey } from '../../crypto/public-key.ts';
import { type Scheme, ecdsa, pure, rsaPkcs1, rsaPss } from '../../crypto/signature.ts';

/** Some signers use SHA-256 with every curve. */
const SCHEMES: Partial<Record<KeyType, Scheme[]>> = {
  'P-256': [ecdsa('SHA-256')],
  'P-384': [ecdsa('SHA-384'), ecdsa('SHA-256')],
  'P-521': [ecdsa('SHA-512'), ecdsa('SHA-256')],
  RSA: [rsaPkcs1('SHA-256'), rsaPss('SHA-256', 32)],
  Ed25519: [pure('Ed25519')],
};

export function hasScheme({ type }: PublicKey): boolean {
  return type in SCHEMES;
}

/** Returns the scheme under which the signature verifies, if any. */
export async function findVerifyingScheme(
  key: PublicKey,
  signature: Uint8Array,
  message: Uint8Array,
): Promise<Scheme | undefined> {
  for (const scheme of SCHEMES[key.type] ?? [])
    if (await verifyDerSignature(scheme, key, signature, message)) return scheme;
  return undefined;
}
