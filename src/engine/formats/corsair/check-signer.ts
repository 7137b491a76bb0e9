// Who signed, and whether the user trusts that key for this issuer.
import type { PublicKey } from '../../crypto/public-key.ts';
import { asString } from '../../encoding/json.ts';
import { quote } from '../../encoding/wording.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { fail, pass, unverified } from '../../report/checks.ts';
import type { Check, NextStep, Omission, Signer } from '../../report/result.ts';
import type { TrustEntry } from '../../trust/entry.ts';
import { signerOf, standingCheck } from '../../trust/standing.ts';
import type { Judgement, TrustedKey } from '../../trust/trust.ts';
import type { Cpoe } from './cpoe.ts';
import { didWebUrl } from './did.ts';
import { type Use, beyondLimits } from './key-limits.ts';
import { type Keyring, findSigner } from './keyring.ts';
import type { Jws } from './signed.ts';

export interface Keys {
  issuers: Keyring;
  logs: Keyring;
  /** Keys that came with the evidence. They give no trust. */
  supplied: Keyring;
  fileOf: Map<TrustEntry, EvidenceFile>;
}

export interface Signing {
  checks: Check[];
  signers: Signer[];
  notChecked?: Omission[];
  /** The key under which the signature verified, trusted or not. */
  key?: PublicKey;
  /** The entry that holds that key, where the user's own trust store does. */
  entry?: TrustEntry;
  /** That key, where it only came with the evidence. */
  supplied?: TrustedKey;
}

export const SIGNATURE = 'corsair.signature';
export const TRUST = 'corsair.trust';
export const INTACT = pass(SIGNATURE, 'The signature is sound: nothing that it covers has changed.');
export const ASK_FOR_PROPER_KEY = { text: 'Ask the issuer for a CPOE under a key that is meant for it.' };

/** Anyone can supply any number of keys, and each try costs a verification. */
const MOST_TRIED_SUPPLIED_KEYS = 16;

export async function checkSigner(cpoe: Cpoe, jws: Jws, keys: Keys): Promise<Signing> {
  const { issuer, issuedAt } = cpoe;
  const kid = asString(jws.header.kid);
  const named = keys.issuers.named(kid);
  const found = await findSigner(jws, named, keys.issuers.bare);
  if (found) return judgeSigner(found, keys.issuers, { issuer, purpose: 'sign', content: cpoe }, issuedAt);
  if (named[0]) {
    const message = `The signature does not match ${quote(named[0].entry.name)}, the key that it names: the CPOE was changed after signing, or is forged.`;
    return { checks: [fail(SIGNATURE, message)], signers: [] };
  }

  const offered = [keys.supplied.named(kid), keys.supplied.bare].map((list) => list.slice(0, MOST_TRIED_SUPPLIED_KEYS));
  const supplied = await findSigner(jws, ...offered);
  if (!supplied) return unknownSigner(issuer);
  // The user may have revoked this very key under another name.
  const judged = keys.issuers.trust.judgeKey(supplied.key, 'issuer', issuedAt);
  const judgement: Judgement = judged.standing === 'trusted' ? { standing: 'unknown' } : judged;
  const offer = judgement.standing === 'unknown' && { offer: supplied.entry };
  return {
    checks: [INTACT, standingCheck(TRUST, judgement, issuedAt)],
    signers: [{ ...signerOf('issuer', supplied.key, judgement), ...offer, ...claimedBy(issuer) }],
    key: supplied.key,
    supplied,
  };
}

/** For a key of the user's trust store under which a signature has verified. */
export function judgeSigner({ key, entry }: TrustedKey, ring: Keyring, use: Use, signedAt: Date | undefined): Signing {
  const judged = ring.judge(entry, signedAt);
  const beyond = judged.standing === 'trusted' ? beyondLimits(ring, entry, use) : undefined;
  if (beyond) {
    const check = unverified('corsair.key-limits', `It is signed by a key that ${beyond}.`, ASK_FOR_PROPER_KEY);
    // Trusting the key once more would not help, so it is not offered.
    const { algorithm, fingerprint } = signerOf('issuer', key, judged);
    const signer: Signer = { role: 'issuer', standing: 'unknown', algorithm, fingerprint, ...claimedBy(use.issuer) };
    return { checks: [INTACT, check], signers: [signer], key, entry };
  }
  const signer = { ...signerOf('issuer', key, judged), ...(use.issuer && { claimedName: use.issuer }) };
  return { checks: [INTACT, standingCheck(TRUST, judged, signedAt)], signers: [signer], key, entry };
}

export function unknownSigner(issuer: string | undefined): Signing {
  const claimed = claimedBy(issuer);
  const next: NextStep = {
    text: claimed.keyUrl
      ? `If that is the issuer you expect, save ${claimed.keyUrl} and add it to your trusted keys.`
      : 'Get the public key from the issuer, by a route other than this file, and add it to your trusted keys.',
    action: 'open-trust',
  };
  const from = issuer ? `It says that it is from ${quote(issuer)}` : 'It names no issuer';
  return {
    checks: [unverified(TRUST, `${from}, and its signature cannot be confirmed with any key that you trust.`, next)],
    signers: [{ role: 'issuer', standing: 'unknown', ...claimed }],
  };
}

function claimedBy(issuer: string | undefined): Pick<Signer, 'claimedName' | 'keyUrl'> {
  const keyUrl = didWebUrl(issuer);
  return { ...(issuer && { claimedName: issuer }), ...(keyUrl && { keyUrl }) };
}
