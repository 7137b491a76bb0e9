import type { CheckCode } from '../../../report/codes.ts';
import type { Check } from '../../../report/result.ts';

export type SignatureOutcome = 'verified' | 'invalid' | 'missing' | 'unavailable';

/** Receiz's verification steps, in its order. The first that does not pass decides the outcome. */
const STEPS: readonly (readonly [code: CheckCode, word: SignatureOutcome])[] = [
  ['receiz.unsigned', 'missing'],
  ['receiz.algorithm', 'invalid'],
  ['receiz.signature-form', 'invalid'],
  ['receiz.payload-hash', 'invalid'],
  ['receiz.trust', 'unavailable'],
  ['receiz.device', 'unavailable'],
  ['receiz.root-inactive', 'invalid'],
  ['receiz.root-retired', 'unavailable'],
  ['receiz.certificate-id', 'invalid'],
  ['receiz.certificate', 'invalid'],
  ['receiz.certificate-early', 'invalid'],
  ['receiz.certificate-expired', 'unavailable'],
  ['receiz.signature', 'invalid'],
];

/** The result of the signature gate, in Receiz's own terms. */
export function signatureOutcomeOf(checks: readonly Check[]): SignatureOutcome {
  const stopped = STEPS.find(([code]) => checks.some((check) => check.code === code && check.status !== 'pass'));
  return stopped?.[1] ?? 'verified';
}
