// Combines the check of a CPOE's signer with the key attestations that came with the CPOE.
import { unique } from '../../collections.ts';
import { quoteAll } from '../../encoding/wording.ts';
import type { Omission } from '../../report/result.ts';
import type { Witness } from '../../trust/signing.ts';
import type { HeldKey } from '../../trust/trust.ts';
import type { Context } from '../format.ts';
import { ATTESTATION, type AttestationOutcome, checkAttestation } from './check-attestation.ts';
import { type SignerOutcome, checkSignerTrust } from './check-signer.ts';
import type { Attestation } from './companions.ts';
import type { Cpoe } from './cpoe.ts';

type CheckedAttestation = AttestationOutcome & { path: string };

const hasOnlyPasses = ({ checks }: AttestationOutcome): boolean => checks.every(({ status }) => status === 'pass');
const hasNoFailure = ({ checks }: AttestationOutcome): boolean => checks.every(({ status }) => status !== 'fail');

/** Checks a CPOE's signer and attestations. A valid attestation can vouch for a key that came with the evidence. */
export async function checkAttestedSigner(
  signer: HeldKey | SignerOutcome,
  cpoe: Cpoe,
  attestations: readonly Attestation[],
  witnesses: readonly Witness[],
  context: Context,
): Promise<SignerOutcome> {
  const found = 'key' in signer ? signer : undefined;
  const all = await Promise.all(
    attestations.map(async ({ jws, file }) => ({
      ...(await checkAttestation(jws, cpoe, found, context)),
      path: file.path,
    })),
  );
  const counted = selectRelevant(all);
  const roots = counted.filter(hasOnlyPasses).flatMap(({ root }) => root?.vouched ?? []);
  const own =
    'key' in signer ? await checkSignerTrust(signer, cpoe, context.judge, { witnesses, attestedBy: roots[0] }) : signer;
  return {
    found,
    checks: [...own.checks, ...counted.flatMap(({ checks }) => checks)],
    signers: [...own.signers, ...counted.flatMap(({ root }) => root?.signers ?? [])],
    vouched: own.vouched.length > 0 ? [...own.vouched, ...roots] : [],
    notChecked: omissionsForIgnored(all, new Set(counted)),
  };
}

/**
 * Keeps the attestations that best fit this CPOE, plus any that are broken. The rest are ignored, because an issuer
 * that has changed keys or renewed an attestation may supply all of its old ones too.
 */
function selectRelevant(all: readonly CheckedAttestation[]): CheckedAttestation[] {
  let best = all.filter(({ isBroken }) => !isBroken);
  for (const isBetter of [({ isForOtherKey }: AttestationOutcome) => !isForOtherKey, hasNoFailure, hasOnlyPasses]) {
    if (best.some(isBetter)) best = best.filter(isBetter);
  }
  return [...best, ...all.filter(({ isBroken }) => isBroken)];
}

function omissionsForIgnored(all: readonly CheckedAttestation[], counted: ReadonlySet<CheckedAttestation>): Omission[] {
  const files = unique(all.filter((one) => !counted.has(one)).map(({ path }) => path));
  const message = `Key attestations in ${quoteAll(files)} were passed over, as another fits this CPOE better.`;
  return files.length > 0 ? [{ code: ATTESTATION, message, files }] : [];
}
