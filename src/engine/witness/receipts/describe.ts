// Builds the descriptive parts of a receipt's report: signers, exhibits and omissions.
import { claimsExhibit, headerExhibits } from '../../cose/exhibits.ts';
import { LABEL } from '../../cose/labels.ts';
import { toHex } from '../../encoding/bytes.ts';
import { asMap } from '../../encoding/cbor-value.ts';
import { quote } from '../../encoding/wording.ts';
import type { Exhibit, ProofExhibit } from '../../report/exhibit.ts';
import { fieldsOf } from '../../report/fields.ts';
import type { Omission, Signer } from '../../report/result.ts';
import type { Judgement } from '../../trust/judge.ts';
import type { Registration } from './check.ts';
import type { Receipt } from './read.ts';
import type { ReceiptResult } from './signed-root.ts';

export function signersOf({ log }: Receipt, result: ReceiptResult, judgement: Judgement | undefined): Signer[] {
  if ('problem' in result && result.problem.status === 'fail') return [];
  const [signer = { role: 'log', standing: 'unknown' } as const] = judgement?.signers ?? [];
  return [{ ...signer, ...(log !== undefined && { claimedName: log }) }];
}

/** `of` is a suffix for each title, such as " of receipt 2". */
export function exhibitsOf(receipt: Receipt, result: ReceiptResult, isTrusted: boolean, of: string): Exhibit[] {
  const isSigned = 'key' in result;
  const failed = !isSigned && result.problem.status === 'fail';
  const status = isTrusted ? 'pass' : failed ? 'fail' : 'unknown';
  const kind = receipt.kind === 'consistency' ? 'Consistency' : 'Inclusion';
  const proofs = (result.reading?.walks ?? []).map(({ leaf, steps, root, fields }): ProofExhibit => ({
    kind: 'proof',
    title: `${kind} proof${of}`,
    status,
    leaf: toHex(leaf),
    path: steps.map(({ side, hash }) => ({ side, hash: toHex(hash) })),
    root: toHex(root),
    fields: [...fieldsOf({ 'Log, in its own words': receipt.log, Time: receipt.time }), ...fields],
  }));
  if (!('message' in receipt)) return proofs;
  const claims = asMap(receipt.message.protected.get(LABEL.claims));
  return [
    ...proofs,
    ...(claims ? claimsExhibit(`Claims${of}`, isSigned, claims) : []),
    ...headerExhibits(receipt.message, isSigned, of),
  ];
}

export function omissionsOf(
  receipts: readonly Receipt[],
  registrations: readonly Registration[],
  witnesses: readonly Registration[],
  hasStatement: boolean,
): Omission[] {
  if (receipts.length === 0) {
    return [{ code: 'receipt.none', message: 'Whether it was logged: it came with no receipt.' }];
  }
  const own = registrations.filter((each) => !witnesses.includes(each));
  const partial = registrations.filter(({ coversStatement }) => hasStatement && !coversStatement);
  return [
    ...own.map(({ by: { name } }): Omission => ({
      code: 'receipt.own',
      message: `The receipt of ${quote(name)} is made with the signer’s own key, so it does not show that anyone else saw the statement.`,
    })),
    ...partial.map(({ by: { name } }): Omission => ({
      code: 'receipt.payload-only',
      message: `The receipt of ${quote(name)} covers the payload only. Anyone can sign the same payload and reuse it.`,
    })),
    {
      code: 'receipt.meaning',
      message:
        'A receipt shows that a log took the entry. It does not show that the log checked it, or that the log shows everyone the same entries.',
    },
  ];
}
