// Checks who signed a bundle: an identity in a short-lived certificate, or a key that its owner manages.
import { type PublicKey, keyFromSpki, sameKey } from '../../crypto/public-key.ts';
import { MalformedError, attempt, orUndefined } from '../../errors.ts';
import type { Outcome } from '../../finding/outcome.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { fail, unverified } from '../../report/checks.ts';
import { chainExhibit } from '../../trust/chain-exhibit.ts';
import type { Listings } from '../../trust/listings.ts';
import type { Witness } from '../../trust/signing.ts';
import { readCertificate } from '../../trust/x509/certificate.ts';
import { subjectKeyOf } from '../../trust/x509/subject-key.ts';
import type { Context } from '../format.ts';
import type { Bundle } from './bundle.ts';
import { GET_AGAIN } from './check-entry.ts';
import { checkSignature } from './check-signature.ts';
import { type Origin, identitiesOf, originOf } from './identity.ts';
import { checkScts } from './sct.ts';

export interface CheckedSigner {
  key?: PublicKey | undefined;
  origin?: Origin;
  /** The checks on the signature and on the certificate's authority. */
  authentic: Outcome;
  /** The user's trust in the identity or key. */
  trusted?: Outcome;
  /** The trusted roots that list the certificate's authority. */
  roots?: Listings[];
}

export interface Witnessed {
  artifact: EvidenceFile | undefined;
  /** The certificate or key that each log entry records. */
  logged: Uint8Array[];
  witnesses: Witness[];
}

const CODE_SIGNING = '1.3.6.1.5.5.7.3.3';
const NO_KEY = unverified('sigstore.trust', 'It is signed with a plain key, and none that you trust fits it.', {
  text: 'Get the signer’s public key, and add it to your trusted keys (on the command line, --trust).',
  action: 'open-trust',
});

export async function checkCertificateSigner(
  bundle: Bundle,
  der: Uint8Array,
  { artifact, witnesses }: Witnessed,
  { judge }: Context,
): Promise<CheckedSigner> {
  const leaf = await readCertificate(der);
  if (leaf instanceof MalformedError) return certificateFailure(`cannot be read: ${leaf.message}`);
  if (leaf.isCa || !leaf.keyUsage?.includes('digitalSignature') || !leaf.extendedKeyUsage?.includes(CODE_SIGNING)) {
    return certificateFailure('is not meant for signing code');
  }
  const { key } = leaf;
  const origin = originOf(leaf, bundle.envelope);
  const { check, scheme } = await checkSignature(bundle, key, artifact);
  if (!key || check.status === 'fail') return { origin, authentic: { checks: [check] } };

  const signing = { key, scheme, role: 'issuer' as const, times: witnesses.flatMap(({ time }) => time ?? []) };
  const { chain, roots, vouched, ...authority } = await judge.assessListedAuthority(
    { ...signing, codes: { trust: 'sigstore.authority' } },
    leaf,
  );
  const issuer = chain?.path[1];
  return {
    key,
    origin,
    roots,
    authentic: {
      checks: [check, ...authority.checks, ...(issuer ? await checkScts(leaf, issuer, roots, judge) : [])],
      signers: authority.signers,
      exhibits: chainExhibit('Certificate chain', [leaf], chain),
    },
    trusted: judge.assessIdentity(
      { ...signing, codes: { trust: 'sigstore.trust' } },
      leaf,
      identitiesOf(origin),
      vouched[0],
    ),
  };
}

/**
 * Checks a bundle signed with a managed key. The bundle's key hint is unsigned, so use the key recorded in the log
 * entries, or try each trusted key if there is no entry.
 */
export async function checkManagedKeySigner(
  bundle: Bundle,
  { artifact, logged, witnesses }: Witnessed,
  { judge, keyring }: Context,
): Promise<CheckedSigner> {
  const keys = logged.map((der) => orUndefined(attempt(() => subjectKeyOf(der) ?? keyFromSpki(der))));
  const [first] = keys;
  if (first && !keys.every((key) => key && sameKey(key, first))) {
    return { authentic: { checks: [fail('sigstore.entry', 'Its log entries record different keys.', GET_AGAIN)] } };
  }
  for (const key of logged.length > 0 ? [first] : keyring.trusted.map((held) => held.key)) {
    const { check, scheme } = await checkSignature(bundle, key, artifact);
    const authentic = { checks: [check] };
    if (key && scheme) {
      return {
        key,
        authentic,
        trusted: await judge.assessSigning({
          key,
          scheme,
          witnesses,
          role: 'issuer',
          codes: { trust: 'sigstore.trust' },
        }),
      };
    }
    if (logged.length > 0) return { authentic };
  }
  return { authentic: { checks: [NO_KEY] } };
}

function certificateFailure(clause: string): CheckedSigner {
  return { authentic: { checks: [fail('sigstore.certificate', `The signer’s certificate ${clause}.`, GET_AGAIN)] } };
}
