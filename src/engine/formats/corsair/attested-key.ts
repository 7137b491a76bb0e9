// What the key attestations that came with a CPOE add to the judgement of its signer.
import { unique } from '../../collections.ts';
import { sameKey } from '../../crypto/public-key.ts';
import { quote, quoteAll } from '../../encoding/wording.ts';
import { pass } from '../../report/checks.ts';
import type { Check, Omission, Signer } from '../../report/result.ts';
import type { TrustedKey } from '../../trust/trust.ts';
import { ATTESTATION, type Attesting, checkAttestation } from './check-attestation.ts';
import { INTACT, type Keys, type Signing, TRUST, judgeSigner } from './check-signer.ts';
import type { Attestation } from './companions.ts';
import type { Cpoe } from './cpoe.ts';
import type { Use } from './key-limits.ts';

type Checked = Attesting & { path: string };

const isPass = ({ status }: Check): boolean => status === 'pass';
const isSound = ({ checks }: Attesting): boolean => checks.every(isPass);
const hasNoFault = ({ checks }: Attesting): boolean => checks.every(({ status }) => status !== 'fail');

/** Adds the attestations' checks to `signing`, and lets a sound one vouch for a key that came with the evidence. */
export async function withAttestations(
  signing: Signing,
  cpoe: Cpoe,
  attestations: readonly Attestation[],
  keys: Keys,
  at: Date,
): Promise<Signing> {
  const all = await Promise.all(
    attestations.map(async ({ jws, file }) => ({
      ...(await checkAttestation(jws, cpoe, signing, keys.issuers, at)),
      path: file.path,
    })),
  );
  const counted = thoseThatCount(all);
  const root = counted.find(isSound)?.root;
  const { supplied, signers } = signing;
  const own = root && supplied && signers[0]?.standing === 'unknown' ? vouchFor(supplied, root, cpoe, keys) : signing;
  return {
    ...signing,
    checks: [...own.checks, ...counted.flatMap(({ checks }) => checks)],
    signers: [...own.signers, ...counted.flatMap((one) => one.root ?? [])],
    notChecked: passedOver(all, new Set(counted)),
  };
}

/**
 * An issuer that has changed keys or renewed an attestation may pass on all that it ever had. So only the best for
 * this CPOE count, along with any that is broken.
 */
function thoseThatCount(all: readonly Checked[]): Checked[] {
  let best = all.filter(({ isBroken }) => !isBroken);
  for (const isBetter of [({ isForOtherKey }: Attesting) => !isForOtherKey, hasNoFault, isSound]) {
    if (best.some(isBetter)) best = best.filter(isBetter);
  }
  return [...best, ...all.filter(({ isBroken }) => isBroken)];
}

function passedOver(all: readonly Checked[], counted: ReadonlySet<Checked>): Omission[] {
  const files = unique(all.filter((one) => !counted.has(one)).map(({ path }) => path));
  const message = `Key attestations in ${quoteAll(files)} were passed over, as another fits this CPOE better.`;
  return files.length > 0 ? [{ code: ATTESTATION, message, files }] : [];
}

function vouchFor(supplied: TrustedKey, root: Signer, cpoe: Cpoe, keys: Keys): Signing {
  const use: Use = { issuer: cpoe.issuer, purpose: 'sign', content: cpoe };
  // The issuer's own document is not trusted, but its limits hold.
  const own = judgeSigner(supplied, keys.supplied, use, cpoe.issuedAt);
  // So do those of the user's own copy of the key, under whatever name the token gives it.
  const copies = keys.issuers.of(cpoe.issuer).filter(({ key }) => sameKey(key, supplied.key));
  const judged = [own, ...copies.map((copy) => judgeSigner(copy, keys.issuers, use, cpoe.issuedAt))];
  const objections = judged.flatMap(({ checks }) => checks).filter((check) => !isPass(check));
  const vouched = pass(TRUST, `You trust ${quote(root.name ?? '')}, which attests the signer’s key.`);
  return {
    checks: [INTACT, ...(objections.length > 0 ? objections : [vouched])],
    signers: own.signers.map((signer) => ({ ...signer, name: root.name })),
  };
}
