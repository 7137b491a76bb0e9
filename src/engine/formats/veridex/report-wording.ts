// Wording shared by the VeridexCore reports, mostly to explain why they are never VERIFIED.
import { toDisplayText, valueAt } from '../../encoding/json-path.ts';
import type { Json } from '../../encoding/json.ts';
import { quote } from '../../encoding/wording.ts';
import type { FieldsExhibit } from '../../report/exhibit.ts';
import type { NextStep, Omission } from '../../report/result.ts';

export const HASH_RULES = 'veridex.hash-rules';
export const WHY_UNVERIFIABLE = 'VeridexCore signs nothing and does not publish how it computes its hashes';
export const ASK_THE_OPERATOR: NextStep = { text: 'Only the service can confirm it. Ask its operator to.' };

export const NOT_CHECKED: Omission[] = [
  { code: HASH_RULES, message: `Whether any hash here is right for the text beside it: ${WHY_UNVERIFIABLE}.` },
  {
    code: 'veridex.server',
    message:
      'What only the service can tell: RECEIPT_NOT_IN_LOG, ROOT_HISTORY_MISMATCH and ANCHOR_MISMATCH. Anyone can write a file that agrees with itself.',
  },
];

const FAILURES = new Map([
  ['RECEIPT_NOT_IN_LOG', 'the log lacks the receipt'],
  ['PROOF_INVALID', 'the inclusion proof fails'],
  ['ROOT_HISTORY_MISMATCH', 'the root is not one that the log has recorded'],
  ['ANCHOR_MISMATCH', 'the root disagrees with the anchor journal'],
]);

/** Describes what a file claims about its own validity in the member `flag`. */
export function describeClaim(json: Json | undefined, flag: string): string {
  const reason = toDisplayText(valueAt(json, 'failure_reason') ?? undefined);
  const meaning = FAILURES.get(reason);
  if (reason) return `The file says that the service found ${meaning ? `${reason}: ${meaning}` : quote(reason)}.`;
  const verdict = valueAt(json, flag) === true ? 'found it valid' : 'did not find it valid';
  return `The file says that the service ${verdict}, but anyone can write that.`;
}

export function unsignedFields(
  title: string,
  values: Record<string, Json | undefined>,
  prominent = false,
): FieldsExhibit {
  const fields = Object.entries(values).flatMap(([label, value]) =>
    value === undefined ? [] : { label, value: toDisplayText(value) },
  );
  return { kind: 'fields', title, signed: false, fields, ...(prominent && { prominent }) };
}
