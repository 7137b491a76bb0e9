// Header checks that do not depend on who signed the message.
import { toNotation } from '../encoding/cbor-notation.ts';
import { asArray } from '../encoding/cbor-value.ts';
import { quoteAll } from '../encoding/wording.ts';
import { fail, note, unverified } from '../report/checks.ts';
import type { Check } from '../report/result.ts';
import { ALGORITHMS } from './algorithms.ts';
import { ENVELOPE_LABELS, LABEL } from './labels.ts';
import { type Headers, headerOf } from './message.ts';

/** Whether the header is a statement's or a receipt's. Used as the prefix of each check code. */
export type HeaderOwner = 'cose' | 'receipt';

export const ASK_FOR_ANOTHER = { text: 'Do not rely on it. Ask the issuer to sign it again.' };

const NOUNS = { cose: 'The signature', receipt: 'The receipt' };
const COMMON_LABELS = [LABEL.alg, LABEL.contentType, LABEL.kid, LABEL.claims];
const UNDERSTOOD: Record<HeaderOwner, unknown[]> = {
  cose: [...COMMON_LABELS, LABEL.x5bag, LABEL.x5chain, LABEL.x5t, ...ENVELOPE_LABELS],
  receipt: [...COMMON_LABELS, LABEL.treeType],
};

/** Checks the list of critical headers (RFC 9052, section 3.1). */
export function checkCritical(headers: Headers, owner: HeaderOwner): Check[] {
  const broken = (why: string): Check[] => [
    fail(`${owner}.crit`, `${NOUNS[owner]} has a list of critical headers that ${why}.`, ASK_FOR_ANOTHER),
  ];
  if (headers.unprotected.has(LABEL.crit)) return broken('is not signed');
  if (!headers.protected.has(LABEL.crit)) return [];
  const labels = asArray(headers.protected.get(LABEL.crit));
  if (!labels?.length) return broken('is empty, or is no list');
  if (!labels.every((label) => headers.protected.has(label))) return broken('names one that is not signed');
  const unknown = labels.filter((label) => !UNDERSTOOD[owner].includes(label));
  if (unknown.length === 0) return [];
  const names = quoteAll(unknown.map((label) => (typeof label === 'string' ? label : toNotation(label))));
  return [
    unverified(
      `${owner}.crit-unknown`,
      `${NOUNS[owner]} may be accepted only by a verifier that understands the header ${names}, which Sealcheck does not.`,
      { text: 'Check it with the issuer’s own tool, which knows what that header demands.' },
    ),
  ];
}

export function checkAlgorithm(headers: Headers, owner: HeaderOwner): Check[] {
  const id = headerOf(headers, LABEL.alg);
  if (id === undefined) return [fail(`${owner}.no-algorithm`, `${NOUNS[owner]} names no algorithm.`, ASK_FOR_ANOTHER)];
  if (!ALGORITHMS.has(id)) {
    const message = `${NOUNS[owner]} uses the algorithm ${quoteAll([toNotation(id)])}, which Sealcheck does not know.`;
    return [unverified(`${owner}.algorithm`, message, { text: 'Check it with the issuer’s own tool.' })];
  }
  if (headers.protected.has(LABEL.alg)) return [];
  return [
    note(`${owner}.unprotected-algorithm`, `${NOUNS[owner]} names its algorithm in a header that is not signed.`),
  ];
}

/** Checks the hash envelope rules of RFC 9995, which make it unambiguous whether a payload is a digest, and of what. */
export function checkEnvelope(headers: Headers): Check[] {
  const misplaced = ENVELOPE_LABELS.find((label) => headers.unprotected.has(label));
  const typed = headers.protected.has(LABEL.payloadHash) && headerOf(headers, LABEL.contentType) !== undefined;
  if (!misplaced && !typed) return [];
  const why = misplaced ? `its header ${misplaced} is not signed` : 'it has a content type (header 3)';
  return [fail('cose.envelope', `It breaks the rules for a signed digest: ${why}.`, ASK_FOR_ANOTHER)];
}
