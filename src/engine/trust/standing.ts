// Writes the checks and the signer entry that report a key's standing, in the same words for every format.
import { fingerprintOf } from '../crypto/public-key.ts';
import { quote } from '../encoding/wording.ts';
import { fail, pass, unverified } from '../report/checks.ts';
import type { Signer, Standing } from '../report/result.ts';
import type { TrustEntry } from '../report/trust-entry.ts';
import { keyMaterial, toEntry } from './entry.ts';
import type { Judgement } from './judge.ts';
import type { Objection, Reason } from './rules.ts';
import type { Signing } from './signing.ts';

export type Description = Pick<Judgement, 'checks' | 'signers'>;

const NOUNS = {
  issuer: { evidence: 'It', signer: 'the signer' },
  log: { evidence: 'The receipt', signer: 'the log' },
  timestamps: { evidence: 'The timestamp', signer: 'the timestamp authority' },
};

export const STANDINGS: Record<Reason, Standing> = {
  revoked: 'revoked',
  period: 'outside-period',
  'not-active': 'outside-period',
  retired: 'outside-period',
  purpose: 'unknown',
};

const ASK_FOR_CURRENT_KEY = { text: 'Do not rely on it. Ask the issuer for evidence under a key that you trust now.' };
const ASK_FOR_PROPER_KEY = { text: 'Ask the issuer for evidence under a key that is meant for it.' };

export function describeTrusted(signing: Signing, entry: TrustEntry): Description {
  const message = `You trust ${NOUNS[signing.role].signer}, ${trustedName(entry)}.`;
  return { checks: [pass(signing.codes.trust, message)], signers: [signerOf(signing, 'trusted', entry)] };
}

export function describeAttested(signing: Signing, root: string): Description {
  const message = `You trust ${quote(root)}, which attests the signer’s key.`;
  return { checks: [pass(signing.codes.trust, message)], signers: [signerOf(signing, 'trusted', { name: root })] };
}

/** Describes a key that is not trusted, and offers the entry that would trust it. */
export function describeUnknown(signing: Signing): Description {
  const { key, role, codes } = signing;
  const message = `${NOUNS[role].evidence} is signed, but by a key that you have not chosen to trust.`;
  const text =
    'Get the key’s fingerprint from the issuer, by a route other than this file. If it is the same, trust the key.';
  const offer = { ...toEntry(keyMaterial(key), ''), ...(role !== 'issuer' && { role }) };
  return {
    checks: [unverified(codes.trust, message, { text, action: 'trust-signer' })],
    signers: [{ ...signerOf(signing, 'unknown'), offer }],
  };
}

/**
 * Describes a broken limit. A wrong purpose or a retired key is no sign of tampering, so it gives UNVERIFIED; the other
 * reasons give INVALID. The key is not offered, since trusting it would not help.
 */
export function describeObjection(signing: Signing, { reason, grant, clause }: Objection): Description {
  const code = signing.codes[reason] ?? signing.codes.trust;
  const message = `${NOUNS[signing.role].evidence} ${clause}.`;
  const isDoubt = reason === 'purpose' || reason === 'retired';
  return {
    checks: [isDoubt ? unverified(code, message, ASK_FOR_PROPER_KEY) : fail(code, message, ASK_FOR_CURRENT_KEY)],
    signers: [signerOf(signing, STANDINGS[reason], reason === 'purpose' ? undefined : grant.entry)],
  };
}

export function signerOf(
  { role, key }: Signing,
  standing: Standing,
  entry?: Pick<TrustEntry, 'name' | 'sample'>,
): Signer {
  const signer = { role, standing, algorithm: key.type, fingerprint: fingerprintOf(key) };
  return { ...signer, ...(entry && { name: entry.name }), ...(entry?.sample && { sample: true }) };
}

/** Completes "You trust …". */
export function trustedName({ name, sample }: TrustEntry): string {
  return `${quote(name)}${sample ? ', for the samples alone' : ''}`;
}
