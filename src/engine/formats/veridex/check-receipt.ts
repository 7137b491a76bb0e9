// Checks an attest response, a package or a bare receipt. The hash rules are unpublished, so only the checks that do
// not need them can make the verdict INVALID.
import { entriesOf, unique } from '../../collections.ts';
import { numberAt, objectAt, textAt, toDisplayText, valueAt } from '../../encoding/json-path.ts';
import type { Json, JsonObject } from '../../encoding/json.ts';
import { quote, quoteAll } from '../../encoding/wording.ts';
import { type Finding, newFinding } from '../../finding/finding.ts';
import { combine } from '../../finding/outcome.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { fail, note, pass } from '../../report/checks.ts';
import type { Check } from '../../report/result.ts';
import { PROOF, type Roots, checkProof } from './check-proof.ts';
import { HASH_RULES, NOT_CHECKED, describeClaim, unsignedFields } from './report-wording.ts';
import { ATTESTATION, RECEIPT, RESPONSE, type Shape, invalidMembers, unwrapPackage } from './shapes.ts';
import type { TextMatcher } from './texts.ts';

const TITLES = {
  response: 'VeridexCore attest response',
  package: 'VeridexCore package',
  receipt: 'VeridexCore receipt',
};

/** Groups of members that must all have the same value. */
const COPIES = {
  root: ['merkle_root', 'attestation.merkle_root'],
  index: ['log_entry.index', 'inclusion_proof.leaf_index', 'attestation.log_index'],
};
const POSITIONS = [
  ['inclusion_proof.leaf_index', 'inclusion_proof.leaf_count'],
  ['attestation.log_index', 'attestation.log_size'],
] as const;

const memberAt = (body: JsonObject, path: string): Json | undefined => valueAt(body, ...path.split('.'));

export function checkReceipt(
  file: EvidenceFile,
  json: JsonObject,
  kind: keyof typeof TITLES,
  roots: Roots,
  matchTexts: TextMatcher,
): Finding {
  const body = kind === 'receipt' ? { receipt: json } : kind === 'package' ? unwrapPackage(json) : json;
  const receipt = objectAt(body, 'receipt');
  const faults = [...checkMembers(json, body, kind), ...checkPositions(body), ...checkCopies(body)];
  const whole = pass('veridex.members', 'It has every documented member, and agrees with itself.');
  const outcome = combine([
    { checks: faults.length > 0 ? faults : [whole] },
    checkProof(body, roots),
    { checks: informationalNotes(body) },
    matchTexts(receipt),
  ]);
  const first = { Receipt: receipt.receipt_id, Trace: receipt.trace_id, Time: receipt.timestamp, Mode: receipt.mode };
  return newFinding({
    ...outcome,
    format: 'veridex',
    title: TITLES[kind],
    files: [file],
    // No check of the hash rules ever passes, so this is never VERIFIED.
    requires: { vouching: [PROOF], complete: [HASH_RULES] },
    notChecked: NOT_CHECKED,
    claims: body,
    exhibits: [
      unsignedFields('What it says', first, true),
      unsignedFields('Its hashes and its place in the log', details(body)),
      ...outcome.exhibits,
    ],
  });
}

function checkMembers(json: JsonObject, body: JsonObject, kind: keyof typeof TITLES): Check[] {
  // The attestation is null unless the service has exports switched on.
  const attested = body.attestation === undefined ? kind === 'package' : body.attestation !== null;
  const shape: Shape = {
    ...(kind === 'response' ? RESPONSE : { receipt: RECEIPT }),
    ...(attested && { attestation: ATTESTATION }),
  };
  const envelope = kind === 'package' && body !== json ? invalidMembers(json, { format_version: 'text' }) : [];
  const lacking = [...envelope, ...invalidMembers(body, shape)];
  return lacking.length > 0 ? [fail('veridex.members', `It has no proper value for ${quoteAll(lacking)}.`)] : [];
}

function checkPositions(body: JsonObject): Check[] {
  return POSITIONS.flatMap(([indexPath, sizePath]) => {
    const [index, size] = [memberAt(body, indexPath), memberAt(body, sizePath)];
    if (typeof index !== 'number' || typeof size !== 'number' || (index >= 0 && index < size)) return [];
    return fail('veridex.index', `PROOF_INVALID: ${quote(indexPath)} is ${index}, outside a log of size ${size}.`);
  });
}

function checkCopies(body: JsonObject): Check[] {
  return entriesOf(COPIES).flatMap(([what, paths]) => {
    const stated = paths.filter((path) => memberAt(body, path) !== undefined);
    const values = unique(stated.map((path) => toDisplayText(memberAt(body, path)).toLowerCase()));
    if (values.length < 2) return [];
    return fail(`veridex.${what}-copies`, `PROOF_INVALID: ${quoteAll(stated)} state one value, but disagree.`);
  });
}

/** Notes on relations that the vendor's examples suggest but that the vendor does not guarantee. */
function informationalNotes({ receipt, attestation, log_entry: entry }: JsonObject): Check[] {
  const notes = attestation ? [note('veridex.claim', describeClaim(attestation, 'verified'))] : [];
  const digest = textAt(attestation, 'receipt_digest');
  if (digest !== undefined) {
    const relation = digest === textAt(receipt, 'receipt_id') ? 'equals' : 'differs from';
    notes.push(note('veridex.digest', `For information: the receipt’s id ${relation} the digest that was logged.`));
  }
  if (numberAt(entry, 'index') === 0) {
    const zeros = textAt(entry, 'prev_hash') === '0'.repeat(64) ? 'is' : 'is not';
    notes.push(
      note(
        'veridex.first-entry',
        `For information: it is the log’s first entry, and the hash before it ${zeros} all zeros.`,
      ),
    );
  }
  return notes;
}

function details(body: JsonObject): Record<string, Json | undefined> {
  const first = (...paths: string[]): Json | undefined =>
    paths.map((path) => memberAt(body, path)).find((value) => value !== undefined);
  return {
    'Hash of the input': first('receipt.input_hash'),
    'Hash of the output': first('receipt.output_hash'),
    'Digest of the receipt': first('attestation.receipt_digest'),
    'Hash of the entry': first('log_entry.entry_hash'),
    'Hash of the entry before': first('log_entry.prev_hash'),
    'Position, from 0': first(...COPIES.index),
    'Entries in the log': first(...POSITIONS.map(([, size]) => size)),
    Root: first(...COPIES.root),
    'Address for checking': body.verify_url,
  };
}
