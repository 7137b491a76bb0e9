// An issuer that is a did:x509 makes a promise about the certificate chain, which must hold.
import { MalformedError, asMalformed, attempt } from '../../errors.ts';
import { fail, missing, pass, unverified } from '../../report/checks.ts';
import type { Check } from '../../report/result.ts';
import { type Certificate, isSelfIssued } from '../../x509/certificate.ts';
import { DID_X509, UncheckableChainError, matchDidX509, resolveDidX509 } from '../../x509/did-x509.ts';
import { ASK_FOR_ANOTHER } from './check-headers.ts';

/** `chains` are those of the signers for whom the issuer may speak. One must fit. */
export async function checkIssuer(issuer: string | undefined, chains: readonly Certificate[][]): Promise<Check[]> {
  if (!issuer?.startsWith(DID_X509)) return [];
  const checks = await Promise.all(chains.map((chain) => checkAgainst(issuer, chain)));
  const best = checks.find(({ status }) => status === 'pass') ?? checks.find(({ status }) => status !== 'fail');
  return best ? [best] : checks.slice(0, 1);
}

async function checkAgainst(did: string, chain: readonly Certificate[]): Promise<Check> {
  const resolved = await resolveDidX509(did, chain).catch(asMalformed);
  if (resolved instanceof UncheckableChainError) {
    const message = `The issuer’s did:x509 name cannot be checked: ${resolved.message}.`;
    return unverified('cose.did-unchecked', message, ASK_FOR_ANOTHER);
  }
  if (pinsItself(did, chain)) {
    return missing(
      'cose.did-self-signed',
      'The issuer’s did:x509 name pins the signer’s own certificate, which that method does not allow, so the name is not confirmed.',
      { text: 'Ask the issuer to sign with a certificate that an authority issued, or to name another issuer.' },
    );
  }
  if (!(resolved instanceof MalformedError) && resolved.maySign) {
    return pass('cose.did', 'The issuer’s did:x509 name fits the certificate chain.');
  }
  const why = resolved instanceof MalformedError ? resolved.message : 'its key is not meant for signatures';
  return fail('cose.did', `The issuer’s did:x509 name does not fit the certificate chain: ${why}.`, ASK_FOR_ANOTHER);
}

/** What CoseSignTool writes for a self-signed certificate. It is honest, but can never resolve. */
function pinsItself(did: string, [leaf, issuer]: readonly Certificate[]): boolean {
  return !!leaf && !issuer && isSelfIssued(leaf) && typeof attempt(() => matchDidX509(did, leaf, [leaf])) === 'string';
}
