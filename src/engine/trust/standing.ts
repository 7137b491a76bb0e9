// The words for a signer's standing, the same in every format.
import { type PublicKey, fingerprintOf } from '../crypto/public-key.ts';
import { formatTime } from '../encoding/time.ts';
import { quote } from '../encoding/wording.ts';
import { fail, pass, unverified } from '../report/checks.ts';
import type { CheckCode } from '../report/codes.ts';
import type { Check, Signer } from '../report/result.ts';
import { type TrustEntry, type TrustRole, keyMaterial, toEntry } from './entry.ts';
import type { Judgement } from './trust.ts';

const NOUNS = {
  issuer: { evidence: 'It', signer: 'the signer' },
  log: { evidence: 'The receipt', signer: 'the log' },
};

/** Describes a key whose signature has verified. An unknown one comes with the offer to trust it. */
export function signerOf(role: string, key: PublicKey, judgement: Judgement): Signer {
  const signer = { role, standing: judgement.standing, algorithm: key.type, fingerprint: fingerprintOf(key) };
  if (judgement.standing === 'unknown') return { ...signer, offer: toEntry(keyMaterial(key), '') };
  return { ...signer, name: judgement.entry.name, ...(judgement.entry.sample && { sample: true }) };
}

export function standingCheck(
  code: CheckCode,
  judgement: Judgement,
  signedAt: Date | undefined,
  role: TrustRole = 'issuer',
): Check {
  const { evidence, signer } = NOUNS[role];
  if (judgement.standing === 'unknown') {
    return unverified(code, `${evidence} is signed, but by a key that you have not chosen to trust.`, {
      text: 'Get the key’s fingerprint from the issuer, by a route other than this file. If it is the same, trust the key.',
      action: 'trust-signer',
    });
  }
  const { entry, standing } = judgement;
  if (standing === 'trusted') return pass(code, `You trust ${signer}, ${trustedName(entry)}.`);
  const name = quote(entry.name);
  const next = { text: 'Do not rely on it. Ask the issuer for evidence under a key that you trust now.' };
  if (standing === 'revoked') return fail(code, `${evidence} is signed by ${name}, a key that you have revoked.`, next);
  const when = signedAt ? `is dated ${formatTime(signedAt)}` : 'states no time of signing';
  return fail(code, `${evidence} ${when}, but you trust ${name} only ${periodOf(entry)}.`, next);
}

/** Completes "You trust …". */
export function trustedName({ name, sample }: TrustEntry): string {
  return `${quote(name)}${sample ? ', for the samples alone' : ''}`;
}

function periodOf({ validFrom, validUntil }: TrustEntry): string {
  const from = validFrom && `from ${formatTime(new Date(validFrom))}`;
  const until = validUntil && `until ${formatTime(new Date(validUntil))}`;
  return [from, until].filter(Boolean).join(' ');
}
