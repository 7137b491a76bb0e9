// Who signed, and whether the user trusts that key for this issuer.
import { sha256Hex } from '../../crypto/hash.ts';
import { type PublicKey, spkiOf } from '../../crypto/public-key.ts';
import { objectAt, textAt } from '../../encoding/json-path.ts';
import { asString } from '../../encoding/json.ts';
import { writePem } from '../../encoding/pem.ts';
import { quote } from '../../encoding/wording.ts';
import type { Outcome } from '../../finding/outcome.ts';
import { fail, pass, unverified } from '../../report/checks.ts';
import type { Check, NextStep, Signer } from '../../report/result.ts';
import type { Judge } from '../../trust/judge.ts';
import type { CorsairUse, Signing } from '../../trust/signing.ts';
import type { HeldKey, Keyring, SuppliedKey } from '../../trust/trust.ts';
import { headerFault } from './check-claims.ts';
import type { Cpoe } from './cpoe.ts';
import { didWebUrl } from './did.ts';
import { type Jws, type Signed, isSignedBy } from './signed.ts';

export interface SignerOutcome
  extends Required<Pick<Outcome, 'checks' | 'signers' | 'vouched'>>, Pick<Outcome, 'notChecked'> {
  /** The key under which the signature verified, trusted or not. */
  found?: HeldKey | SuppliedKey;
}

/** The parts of a CPOE that the judge needs, to decide whether a key may vouch for it. */
export type Content = Pick<Cpoe, 'subject' | 'withheld' | 'issuer' | 'issuedAt'>;

export const SIGNATURE = 'corsair.signature';
export const TRUST = 'corsair.trust';

const INTACT = pass(SIGNATURE, 'The signature is sound: nothing that it covers has changed.');
/** Anyone can supply any number of keys, and each try costs a verification. */
const MAX_TRIED_SUPPLIED_KEYS = 16;

const fragments = new WeakMap<PublicKey, string>();

/** Returns the key that signed a CPOE or, if none is found, the outcome to report. */
export async function findIssuerKey({ issuer }: Cpoe, jws: Jws, keyring: Keyring): Promise<HeldKey | SignerOutcome> {
  const refusal = headerFault(jws, 'The CPOE');
  if (refusal) return outcomeWithoutSigner(refusal);
  const named = namedKeys(jws, keyring);
  const trusted = await findSigner(jws, named, keyring.trusted);
  if (trusted) return trusted;
  if (named[0]) {
    const message = `The signature does not match ${quote(named[0].name)}, the key that it names: the CPOE was changed after signing, or is forged.`;
    return outcomeWithoutSigner(fail(SIGNATURE, message));
  }
  const { supplied } = keyring;
  const offered = [
    supplied.filter(({ kid }) => kid === jws.header.kid),
    supplied.filter(({ dids }) => dids.length === 0),
  ];
  return (
    (await findSigner(jws, ...offered.map((keys) => keys.slice(0, MAX_TRIED_SUPPLIED_KEYS)))) ?? unknownSigner(issuer)
  );
}

export async function checkSignerTrust(
  found: HeldKey | SuppliedKey,
  content: Content,
  judge: Judge,
  others: Pick<Signing, 'witnesses' | 'attestedBy'> = {},
): Promise<SignerOutcome> {
  const { issuer, issuedAt } = content;
  const { checks, signers, vouched } = await judge.assessSigning({
    ...others,
    key: found.key,
    role: 'issuer',
    codes: { trust: TRUST, purpose: 'corsair.key-limits' },
    claimedIssuers: [issuer],
    claimedTime: issuedAt,
    corsair: keyUseOf(content, 'sign'),
  });
  const [signer] = signers;
  const claimed = signer.standing === 'unknown' ? claimedBy(issuer) : issuer && { claimedName: issuer };
  // Offer the supplied trust entry rather than the bare key, to keep the key's id and limits.
  const offer = signer.offer && 'file' in found && { offer: found.entry };
  return { checks: [INTACT, ...checks], signers: [{ ...signer, ...claimed, ...offer }], vouched, found };
}

export function keyUseOf({ subject, withheld }: Content, purpose: CorsairUse['purpose']): CorsairUse {
  const isWithheld = subject.frameworks === undefined && withheld > 0;
  const frameworks = isWithheld ? undefined : Object.keys(objectAt(subject, 'frameworks'));
  return { purpose, source: textAt(subject, 'provenance', 'source') ?? '', frameworks };
}

/** The keys that a token's `kid` names. A signature that fails under these is known to be wrong. */
export function namedKeys({ header }: Jws, keyring: Keyring): HeldKey[] {
  const kid = asString(header.kid);
  if (!kid) return [];
  const bare = keyring
    .keysForRole('issuer')
    .filter(({ key, dids }) => dids.length === 0 && kid.endsWith(fragmentOf(key)));
  return [...keyring.keysForKid(kid, 'issuer'), ...bare].filter(isEd25519);
}

/** Tries the lists in order, and returns the first key under which the signature verifies. */
export async function findSigner<T extends HeldKey>(
  signed: Signed,
  ...lists: (readonly T[])[]
): Promise<T | undefined> {
  for (const list of lists)
    for (const held of list) if (isEd25519(held) && (await isSignedBy(held.key, signed))) return held;
  return undefined;
}

function isEd25519({ key }: HeldKey): boolean {
  return key.type === 'Ed25519';
}

/** Corsair ends a key's id with the start of the hash of its PEM text. */
function fragmentOf(key: PublicKey): string {
  const fragment = fragments.get(key) ?? `#key-${sha256Hex(writePem('PUBLIC KEY', spkiOf(key))).slice(0, 16)}`;
  fragments.set(key, fragment);
  return fragment;
}

export function outcomeWithoutSigner(check: Check): SignerOutcome {
  return { checks: [check], signers: [], vouched: [] };
}

export function unknownSigner(issuer: string | undefined): SignerOutcome {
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
    vouched: [],
  };
}

function claimedBy(issuer: string | undefined): Pick<Signer, 'claimedName' | 'keyUrl'> {
  const keyUrl = didWebUrl(issuer);
  return { ...(issuer && { claimedName: issuer }), ...(keyUrl && { keyUrl }) };
}
