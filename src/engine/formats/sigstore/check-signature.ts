// Verifies a bundle's own signature, over its envelope or its artifact.
import { verifyEcdsaDigest } from '../../crypto/der-signature.ts';
import type { PublicKey } from '../../crypto/public-key.ts';
import { type Scheme, ecdsa, isWeakKey } from '../../crypto/signature.ts';
import { fromHex } from '../../encoding/bytes.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { fail, pass, unverified } from '../../report/checks.ts';
import type { Check } from '../../report/result.ts';
import { type Bundle, USE_OWN_TOOL } from './bundle.ts';
import { GET_AGAIN } from './check-entry.ts';
import { findVerifyingScheme, hasScheme } from './schemes.ts';

/** `scheme` is set only if the signature is valid. */
export interface CheckedSignature {
  check: Check;
  scheme?: Scheme;
}

const UNSUPPORTED = unverified(
  'sigstore.unsupported',
  'It is signed in a way that is too weak, or that Sealcheck does not know.',
  { text: USE_OWN_TOOL },
);
const NO_DIGEST = unverified(
  'sigstore.unsupported',
  'It has neither a digest nor a log entry, so nothing shows what was signed, or when.',
  { text: 'Ask the signer for a bundle with its log entry.' },
);
const NEEDS_FILE = unverified(
  'sigstore.signature',
  'An RSA signature can be checked only with the file that was signed.',
  { text: 'Add the file that was signed.', action: 'add-files' },
);

/** `artifact` is a file that has the bundle's digest. */
export async function checkSignature(
  { envelope, signature, subjects }: Bundle,
  key: PublicKey | undefined,
  artifact: EvidenceFile | undefined,
): Promise<CheckedSignature> {
  if (!key || isWeakKey(key) || !hasScheme(key)) return { check: UNSUPPORTED };
  if (envelope) return outcomeOf(await findVerifyingScheme(key, signature, envelope.signed));
  const digest = subjects[0]?.digest;
  if (!digest) return { check: NO_DIGEST };
  const scheme = ecdsa(digest.hash);
  if (scheme.keys.includes(key.type)) {
    return outcomeOf(
      (await verifyEcdsaDigest(key, signature, fromHex(digest.value) ?? new Uint8Array())) ? scheme : undefined,
    );
  }
  // Ed25519 is unsupported here, because it signs artifacts with its prehashed variant (Ed25519ph).
  if (key.type !== 'RSA' || digest.hash !== 'SHA-256') return { check: UNSUPPORTED };
  return artifact
    ? outcomeOf(await findVerifyingScheme(key, signature, await artifact.bytes()))
    : { check: NEEDS_FILE };
}

function outcomeOf(scheme: Scheme | undefined): CheckedSignature {
  if (scheme) return { check: pass('sigstore.signature', 'The signature fits.'), scheme };
  return {
    check: fail('sigstore.signature', 'The signature does not fit what the bundle says was signed.', GET_AGAIN),
  };
}
