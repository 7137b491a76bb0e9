// `pbiAuthorshipHistory`: a hash chain of statements that someone was present with a passkey.
import { asBigCount } from '../../../encoding/json-path.ts';
import { type Json, type JsonObject, asString } from '../../../encoding/json.ts';
import { count } from '../../../encoding/wording.ts';
import type { Outcome } from '../../../finding/outcome.ts';
import { fail, pass } from '../../../report/checks.ts';
import type { Omission } from '../../../report/result.ts';
import { type Shape, hasShape, hashOf, isCount, isDigest, membersOf, nonBlank } from '../values.ts';

const MAX_RECEIPT_DEPTH = 64;
const MAX_RECEIPT_NODES = 100_000;
const CONSTANT_MEMBERS = ['claimHashHex', 'slug', 'code', 'pulse'];
const PASSKEYS_UNVERIFIED: Omission = {
  code: 'receiz.authorship',
  message: 'Who the authors are: their passkey signatures are not verified, and the list is the signer’s own claim.',
};

const ENTRY: Shape = {
  schema: (value) => value === 'receiz.pbi.proof-object-authorship.v1',
  position: isCount,
  predecessorArtifactSha256: isDigest,
  predecessorProofHead: isDigest,
  claimHashHex: isDigest,
  receizId: isDigest,
  pbiReceiptHash: isDigest,
  actionHashSha256: isDigest,
  appendHeadSha256: isDigest,
  previousAppendHeadSha256: (value) => value === null || isDigest(value),
  slug: nonBlank,
  code: nonBlank,
  pulse: nonBlank,
  credentialId: nonBlank,
  credentialPublicKeyPem: nonBlank,
  pbiReceipt: (value) => nodesIn(value, 0) <= MAX_RECEIPT_NODES,
  signedAt: (value) => /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/.test(asString(value) ?? ''),
  kaiUpulse: (value) => typeof value === 'string' && asBigCount(value)?.toString() === value,
};

export function checkAuthorship({ pbiAuthorshipHistory: history }: JsonObject): Outcome {
  if (history === undefined || history === null) return {};
  if (!Array.isArray(history)) return broken('it is not a list');
  const fault = faultOf(history);
  if (fault) return broken(fault);
  if (history.length === 0) return {};
  const rows = history
    .map(membersOf)
    .map((entry) => [entry.signedAt, entry.receizId].map((cell) => asString(cell) ?? ''));
  const title = 'Authorship, as the signer states it';
  return {
    checks: [
      pass('receiz.authorship', `The history of authorship, with ${count(rows.length, 'step')}, is consistent.`),
    ],
    notChecked: [PASSKEYS_UNVERIFIED],
    exhibits: [{ kind: 'table', title, signed: true, columns: ['Time', 'Receiz ID'], rows }],
  };
}

function broken(fault: string): Outcome {
  return { checks: [fail('receiz.authorship', `The history of authorship does not add up: ${fault}.`)] };
}

function faultOf(history: Json[]): string | undefined {
  const predecessors = new Set<Json | undefined>();
  let previous: JsonObject | undefined;
  for (const [index, entry] of history.entries()) {
    const step = `step ${index + 1}`;
    if (!hasShape(entry, ENTRY) || entry.position !== index) return `${step} is not well formed`;
    const { actionHashSha256, appendHeadSha256, ...action } = entry;
    const { previousAppendHeadSha256, predecessorArtifactSha256 } = action;
    if (
      actionHashSha256 !== hashOf(action) ||
      appendHeadSha256 !== hashOf({ actionHashSha256, previousAppendHeadSha256 })
    ) {
      return `${step} does not match its own hash`;
    }
    // No check for repeated heads is needed, because each head's hash covers its position.
    const linked = previous ? follows(entry, previous) : previousAppendHeadSha256 === null;
    if (!linked || predecessors.has(predecessorArtifactSha256)) return `${step} does not follow from those before it`;
    predecessors.add(predecessorArtifactSha256);
    previous = entry;
  }
  return undefined;
}

function follows(entry: JsonObject, previous: JsonObject): boolean {
  return (
    entry.previousAppendHeadSha256 === previous.appendHeadSha256 &&
    entry.predecessorProofHead === previous.appendHeadSha256 &&
    CONSTANT_MEMBERS.every((name) => entry[name] === previous[name]) &&
    (asBigCount(entry.kaiUpulse) ?? 0n) > (asBigCount(previous.kaiUpulse) ?? 0n)
  );
}

/** Infinite where the value is nested too deeply. */
function nodesIn(value: Json | undefined, depth: number): number {
  if (depth > MAX_RECEIPT_DEPTH) return Infinity;
  const children = Array.isArray(value) ? value : Object.values(membersOf(value));
  return children.reduce<number>((sum, child) => sum + nodesIn(child, depth + 1), 1);
}
