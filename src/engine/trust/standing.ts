// The words for a signer's standing, the same in every format.
import { type PublicKey, fingerprintOf } from '../crypto/public-key.ts';
import { formatTime } from '../encoding/time.ts';
import { fail, pass, unverified } from '../report/checks.ts';
import type { Check, Signer } from '../report/result.ts';
import { quote } from '../report/wording.ts';
import { type TrustEntry, keyMaterial, toEntry } from './entry.ts';
import type { Judgement } from './trust.ts';

/** Describes a key whose signature has verified. An unknown one comes with the offer to trust it. */
export function signerOf(role: string, key: PublicKey, judgement: Judgement): Signer {
  const signer = { role, standing: judgement.standing, algorithm: key.type, fingerprint: fingerprintOf(key) };
  if (judgement.standing === 'unknown') return { ...signer, offer: toEntry(keyMaterial(key), '') };
  return { ...signer, name: judgement.entry.name, ...(judgement.entry.sample && { sample: true }) };
}

export function standingCheck(code: string, judgement: Judgement, signedAt: Date | undefined): Check {
  if (judgement.standing === 'unknown') {
    return unverified(code, 'It is signed, but by a key that you have not chosen to trust.', {
      text: 'Get the key’s fingerprint from the issuer, by a route other than this file. If it is the same, trust the key.',
      action: 'trust-signer',
    });
  }
  const { entry, standing } = judgement;
  const name = quote(entry.name);
  if (standing === 'trusted')
    return pass(code, `You trust the signer, ${name}${entry.sample ? ', for the samples alone' : ''}.`);
  const next = { text: 'Do not rely on it. Ask the issuer for evidence under a key that you trust now.' };
  if (standing === 'revoked') return fail(code, `It is signed by ${name}, a key that you have revoked.`, next);
  const when = signedAt ? `is dated ${formatTime(signedAt)}` : 'states no time of signing';
  return fail(code, `It ${when}, but you trust ${name} only ${periodOf(entry)}.`, next);
}

function periodOf({ validFrom, validUntil }: TrustEntry): string {
  const from = validFrom && `from ${formatTime(new Date(validFrom))}`;
  const until = validUntil && `until ${formatTime(new Date(validUntil))}`;
  return [from, until].filter(Boolean).join(' ');
}
