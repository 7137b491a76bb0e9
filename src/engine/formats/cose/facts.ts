import { issuedAtOf } from '../../cose/claims.ts';
import { type Json, parseJson } from '../../encoding/json.ts';
import { decodeText } from '../../encoding/text.ts';
import { asMalformed } from '../../errors.ts';
import type { Facts } from '../../finding/facts.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { isPastLimit } from '../../limits.ts';
import { hasPassed } from '../../report/verdict.ts';
import type { Registration } from '../../witness/receipts/check.ts';
import { type Findings, isPayloadVouched } from './checked.ts';
import type { Content } from './content.ts';

/**
 * What a trusted signature covers. A log's receipt covers the statement's words too, though it does not say whose they
 * are: without a trusted issuer the verdict is PARTIAL at best, and a policy never raises it.
 */
export function factsOf(findings: Findings): Facts {
  const { statement, companions, content, trust, claimed, logs, loggedAt } = findings;
  const index = trust.findIndex((outcome) => outcome?.vouched);
  const vouched = trust[index]?.vouched;
  const receipts = receiptFacts(logs.registrations);
  if (!vouched && !logs.registrations.some(({ coversStatement }) => coversStatement)) return { receipts };

  const coversPayload = isPayloadVouched(findings);
  const sets = [statement.signers[index]?.claims, ...statement.claims].filter(
    (set) => set && (coversPayload || !set.inPayload),
  );
  const [claims] = sets;
  const hasPayload = coversPayload && hasPassed(content.checks, 'cose.payload');
  return {
    issuer: claims && !claimed.unconfirmed.has(claims) ? claims.issuer : undefined,
    subject: claims?.subject,
    commonName: vouched?.commonName,
    fingerprints: trust.flatMap((outcome) => outcome?.vouched?.fingerprints ?? []),
    issuerKey: vouched?.key,
    // Anyone can have an old statement logged again, which must not make it young.
    issuedAt: earlier(loggedAt, issuedAtOf(sets)),
    receipts,
    payload: hasPayload ? payloadFact(statement.content, companions.payload?.file) : undefined,
  };
}

/** A policy asks for receipts so that someone other than the signer has seen the statement. */
export function receiptFacts(registrations: readonly Registration[]): Facts['receipts'] {
  return registrations.filter(({ isOwn }) => !isOwn).map(({ log, fingerprint }) => ({ log, fingerprint }));
}

function earlier(a: Date | undefined, b: Date | undefined): Date | undefined {
  return a && b && b < a ? b : (a ?? b);
}

function payloadFact(content: Content | undefined, file: EvidenceFile | undefined): Facts['payload'] {
  const read = async (): Promise<Uint8Array | undefined> =>
    content?.form === 'embedded' ? content.bytes : file?.bytes();
  return { contentType: content?.type, json: () => jsonOf(read) };
}

/** A repeated name is refused: the policy and the payload's user might each read a different value. */
async function jsonOf(read: () => Promise<Uint8Array | undefined>): Promise<Json | undefined> {
  try {
    const bytes = await read();
    return bytes && parseJson(decodeText(bytes));
  } catch (error) {
    if (!isPastLimit(error)) asMalformed(error);
    return undefined;
  }
}
