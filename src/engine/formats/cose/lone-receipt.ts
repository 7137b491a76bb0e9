import { type Finding, newFinding } from '../../finding/finding.ts';
import { fieldsOf } from '../../report/fields.ts';
import { hasPassed } from '../../report/verdict.ts';
import { STATEMENT_MISSING, checkReceipts } from '../../witness/receipts/check.ts';
import type { Context } from '../format.ts';
import { LOG_VOUCHING_CODES, unverifiedToMissing } from './check-statement.ts';
import type { ReceiptFile } from './gather.ts';

/** Checks a receipt whose statement is not in the drop. The result is never VERIFIED. */
export async function checkLoneReceipt({ file, receipt }: ReceiptFile, context: Context): Promise<Finding> {
  const outcome = await checkReceipts([receipt], undefined, context);
  const checks = receipt.kind === 'ccf' ? [STATEMENT_MISSING, ...outcome.checks] : outcome.checks;
  const signed = hasPassed(checks, 'receipt.signature');
  const fields = fieldsOf({ Log: receipt.log, Logged: receipt.time });
  return newFinding({
    ...outcome,
    format: 'cose',
    title: 'Transparency receipt',
    files: [file],
    checks: outcome.witnesses.length > 0 ? checks.map(unverifiedToMissing) : checks,
    requires: { vouching: LOG_VOUCHING_CODES, complete: ['cose.signature'] },
    exhibits: [
      ...(fields.length > 0
        ? [{ kind: 'fields', title: 'What it says', signed, prominent: true, fields } as const]
        : []),
      ...outcome.exhibits,
    ],
  });
}
