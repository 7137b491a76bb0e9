import { type Json, parseJson } from '../../encoding/json.ts';
import { decodeText } from '../../encoding/text.ts';
import { SealcheckError, asMalformed } from '../../errors.ts';
import type { Facts } from '../../policy/facts.ts';
import { hasPassed } from '../../report/verdict.ts';
import { DID_X509 } from '../../x509/did-x509.ts';
import type { Findings } from './describe.ts';

/**
 * What a trusted signature covers. A log's receipt covers the statement's words too, though it does not say whose they
 * are: without a trusted issuer the verdict is PARTIAL at best, and a policy never raises it.
 */
export function factsOf({ statement, companions, trust, logs, loggedAt, checks }: Findings): Facts {
  const index = trust.findIndex((outcome) => outcome?.vouched);
  const vouched = trust[index]?.vouched;
  const receipts = logs.registrations.map(({ log, fingerprint }) => ({ log, fingerprint }));
  if (!vouched && !logs.registrations.some(({ coversStatement }) => coversStatement)) return { receipts };

  const { content, signers } = statement;
  const claims = signers[index]?.claims ?? statement.claims[0];
  // A DID may have resolved against the chain of a second signer, whose signature was never confirmed.
  const isResolved = hasPassed(checks, 'cose.did') && !(vouched && trust.includes(undefined));
  const isUnconfirmed = claims?.issuer?.startsWith(DID_X509) && !isResolved;
  const bytes = async (): Promise<Uint8Array | undefined> =>
    content?.form === 'embedded' ? content.bytes : companions.payload?.file.bytes();
  return {
    issuer: isUnconfirmed ? undefined : claims?.issuer,
    subject: claims?.subject,
    commonName: vouched?.commonName,
    fingerprints: trust.flatMap((outcome) => outcome?.vouched?.fingerprints ?? []),
    issuerKey: vouched?.key,
    issuedAt: loggedAt ?? claims?.issuedAt,
    receipts,
    payload: hasPassed(checks, 'cose.payload') ? { contentType: content?.type, json: () => jsonOf(bytes) } : undefined,
  };
}

/** A repeated name is refused: the policy and the payload's user might each read a different value. */
async function jsonOf(read: () => Promise<Uint8Array | undefined>): Promise<Json | undefined> {
  try {
    const bytes = await read();
    return bytes && parseJson(decodeText(bytes));
  } catch (error) {
    if (!(error instanceof SealcheckError && error.code === 'limit')) asMalformed(error);
    return undefined;
  }
}
