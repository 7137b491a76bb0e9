import { type Groth16Verifier, groth16Verifier } from '../../../crypto/groth16.ts';
import { sha256Hex } from '../../../crypto/hash.ts';
import { fromBase64 } from '../../../encoding/bytes.ts';
import { type JsonObject, asString } from '../../../encoding/json.ts';
import { MalformedError, attempt } from '../../../errors.ts';
import { fail, pass } from '../../../report/checks.ts';
import type { Check } from '../../../report/result.ts';
import { parseBundle } from '../carriers/token.ts';
import { hexOf } from '../values.ts';
import { VERIFICATION_KEY } from './verification-key.ts';

const PREFIX = 'g16:';
let verifier: Groth16Verifier | undefined;

export function checkProof(bundle: JsonObject): Check {
  const [hash, digest] = [hexOf(bundle.zkPoseidonHash), hexOf(bundle.groth16ProofDigest)];
  const text = asString(bundle.groth16Proof);
  if (!hash || !digest || !text?.startsWith(PREFIX)) {
    return fail('receiz.proof-missing', 'The seal has no Groth16 proof, which every Receiz seal must have.');
  }
  // The signature covers the digest, and so the proof.
  if (sha256Hex(text) !== digest)
    return fail('receiz.proof-digest', 'The Groth16 proof is not the one that was signed.');
  const check = attempt(() => checkGroth16(text.slice(PREFIX.length), BigInt(`0x${hash}`).toString()));
  return check instanceof MalformedError
    ? fail('receiz.proof-form', `The Groth16 proof cannot be read: ${check.message}.`)
    : check;
}

function checkGroth16(encoded: string, signal: string): Check {
  const bytes = fromBase64(encoded);
  if (!bytes) throw new MalformedError('it is not base64url');
  const { v: version, proof, publicSignals } = parseBundle(bytes);
  if (version !== 'receiz.g16.real.v1') throw new MalformedError('it is of an unknown version');
  if (!Array.isArray(publicSignals)) throw new MalformedError('it has no signals');
  const signals = publicSignals.map((value) => (typeof value === 'number' ? String(value) : value));
  if (signals.some((value) => value !== signal)) {
    return fail('receiz.proof-signals', 'The Groth16 proof is about another value than the one in the seal.');
  }
  verifier ??= groth16Verifier(VERIFICATION_KEY);
  return verifier(proof, signals)
    ? pass('receiz.proof', 'The Groth16 proof verifies under Receiz’s published key.')
    : fail('receiz.proof', 'The Groth16 proof does not verify under Receiz’s published key.');
}
