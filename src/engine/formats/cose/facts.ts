import { audienceOf, issuedAtOf } from '../../cose/claims.ts';
import { type Json, parseJson } from '../../encoding/json.ts';
import { decodeText } from '../../encoding/text.ts';
import { asMalformed } from '../../errors.ts';
import type { StatedFacts } from '../../finding/facts.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { isPastLimit } from '../../limits.ts';
import { hasPassed } from '../../report/verdict.ts';
import { type CheckedStatement, isPayloadVouched } from './checked.ts';
import type { Content } from './content.ts';

/**
 * The facts that policies may test: only those covered by a trusted signature or a trusted log's receipt. A receipt
 * covers what the statement says but not who said it, so without a trusted issuer the verdict is PARTIAL at best. A
 * policy never raises a verdict.
 */
export function statedFacts(checked: CheckedStatement): StatedFacts {
  const { statement, content, trust, claimed, logs } = checked;
  const index = trust.findIndex((judgement) => judgement?.vouched.length);
  if (index < 0 && !logs.witnesses.some(({ coversStatement }) => coversStatement)) return {};
  const coversPayload = isPayloadVouched(checked);
  const sets = [statement.signers[index]?.claims, ...statement.claims].filter(
    (set) => set && (coversPayload || !set.inPayload),
  );
  const [claims] = sets;
  const hasPayload = coversPayload && hasPassed(content.checks, 'cose.payload');
  return {
    issuer: claims && !claimed.unconfirmed.has(claims) ? claims.issuer : undefined,
    subject: claims?.subject,
    audience: audienceOf(sets),
    issuedAt: issuedAtOf(sets),
    payload: hasPayload ? payloadFact(statement.content, content.file) : undefined,
  };
}

function payloadFact(content: Content | undefined, file: EvidenceFile | undefined): StatedFacts['payload'] {
  const read = async (): Promise<Uint8Array | undefined> =>
    content?.form === 'embedded' ? content.bytes : file?.bytes();
  return { contentType: content?.type, json: () => jsonOf(read) };
}

/**
 * Parses the payload as JSON. Duplicate names are refused, because the policy and the payload's consumer might read
 * different values.
 */
async function jsonOf(read: () => Promise<Uint8Array | undefined>): Promise<Json | undefined> {
  try {
    const bytes = await read();
    return bytes && parseJson(decodeText(bytes));
  } catch (error) {
    if (!isPastLimit(error)) asMalformed(error);
    return undefined;
  }
}
