// Checks the receipts of one statement, and says which log vouched, when, and for what.
import type { PublicKey } from '../../crypto/public-key.ts';
import { formatTime } from '../../encoding/time.ts';
import { fail, pass, unverified } from '../../report/checks.ts';
import type { Exhibit } from '../../report/exhibit.ts';
import type { Check, Omission, Signer } from '../../report/result.ts';
import type { Judge, Judgement } from '../../trust/judge.ts';
import { type Witness, independentWitnesses } from '../../trust/signing.ts';
import type { Keyring } from '../../trust/trust.ts';
import { verifyCcf, verifyCountersignature } from './ccf.ts';
import { exhibitsOf, omissionsOf, signersOf } from './describe.ts';
import type { SignedMessage } from './entries.ts';
import type { Receipt } from './read.ts';
import { type SignedRoot, verifyConsistency, verifyInclusion } from './rfc9162.ts';
import { GET_RECEIPT, type LogSigner, type ReceiptResult } from './signed-root.ts';

/** An inclusion that a trusted log has signed. If it covers only the payload, it gives no time for the signature. */
export interface Registration extends Witness {
  coversStatement: boolean;
}

export interface ReceiptsOutcome {
  checks: Check[];
  signers: Signer[];
  exhibits: Exhibit[];
  notChecked: Omission[];
  /** Excludes receipts made with the signer's own key. */
  witnesses: Registration[];
}

export const STATEMENT_MISSING = unverified(
  'receipt.statement-missing',
  'This is a log’s receipt, and no statement among the files fits it.',
  {
    text: 'Add the signed statement. Only an unchanged copy will fit.',
    action: 'add-files',
  },
);

/** `signerKeys` are the keys that verified the statement's signatures. */
export async function checkReceipts(
  receipts: readonly Receipt[],
  statement: SignedMessage | undefined,
  { keyring, judge }: { keyring: Keyring; judge: Judge },
  signerKeys: readonly PublicKey[] = [],
): Promise<ReceiptsOutcome> {
  const outcome: Pick<ReceiptsOutcome, 'checks' | 'signers' | 'exhibits'> = { checks: [], signers: [], exhibits: [] };
  const registrations: Registration[] = [];
  const roots: SignedRoot[] = [];
  const ordered = receipts.toSorted((a, b) => Number(receiptOrder(a) - receiptOrder(b)));
  for (const [index, receipt] of ordered.entries()) {
    const result = await verifyReceipt(receipt, statement, keyring, roots);
    const judgement = 'key' in result ? await judgeLog(result, receipt.time, judge) : undefined;
    const [by] = judgement?.vouched ?? [];
    const [lead, of] =
      ordered.length > 1 ? [`Receipt ${index + 1}: `, ` of receipt ${index + 1}`] : ['', ' of the receipt'];
    const checks = ['key' in result ? signedCheck(receipt, result) : result.problem, ...(judgement?.checks ?? [])];
    outcome.checks.push(...checks.map((check) => ({ ...check, message: lead + check.message })));
    outcome.signers.push(...signersOf(receipt, result, judgement));
    outcome.exhibits.push(...exhibitsOf(receipt, result, !!by, of));
    if (!('key' in result) || !by) continue;

    const { key, reading } = result;
    for (const { size, root } of reading?.walks ?? []) if (size !== undefined) roots.push({ size, root, key });
    if (receipt.kind === 'consistency') continue;
    const coversStatement = !!reading?.coversStatement;
    registrations.push({ by, log: receipt.log, time: coversStatement ? receipt.time : undefined, coversStatement });
  }
  const witnesses = independentWitnesses(signerKeys, registrations);
  return { ...outcome, witnesses, notChecked: omissionsOf(receipts, registrations, witnesses, !!statement) };
}

export async function verifyReceipt(
  receipt: Receipt,
  statement: SignedMessage | undefined,
  keyring: Keyring,
  roots: readonly SignedRoot[] = [],
): Promise<ReceiptResult> {
  const unusable = (problem: Check): ReceiptResult => ({ problem, belongs: false });
  switch (receipt.kind) {
    case 'malformed':
      return unusable(fail('receipt.malformed', `The receipt cannot be read: ${receipt.reason}.`, GET_RECEIPT));
    case 'unsupported':
      return unusable(
        unverified('receipt.unsupported', `The receipt cannot be checked: ${receipt.reason}.`, {
          text: 'Check the receipt with the log’s own tool.',
        }),
      );
    case 'consistency':
      return verifyConsistency(receipt, roots, keyring);
    case 'ccf':
      return verifyCcf(receipt, statement, keyring);
    case 'inclusion':
      return statement ? verifyInclusion(receipt, statement, keyring) : unusable(STATEMENT_MISSING);
    case 'countersignature':
      return statement ? verifyCountersignature(receipt, statement, keyring) : unusable(STATEMENT_MISSING);
  }
}

/**
 * Sort key: a consistency receipt's old tree size plus one, and 0 for other receipts. This puts each consistency
 * receipt after the receipt that gives its starting root.
 */
export function receiptOrder(receipt: Receipt): bigint {
  return receipt.kind === 'consistency' ? (receipt.proofs[0]?.oldSize ?? 0n) + 1n : 0n;
}

function judgeLog(
  { key, scheme, nodeKey }: LogSigner,
  claimedTime: Date | undefined,
  judge: Judge,
): Promise<Judgement> {
  return judge.assessSigning({
    key,
    scheme,
    delegate: nodeKey,
    claimedTime,
    role: 'log',
    codes: { trust: 'receipt.trust' },
  });
}

function signedCheck({ kind, time }: Receipt, { reading }: ReceiptResult): Check {
  if (kind === 'consistency') {
    return pass('receipt.consistency', 'The log signed a later root that extends the earlier one.');
  }
  const did = kind === 'countersignature' ? 'countersigned' : 'recorded';
  const lesser = kind === 'ccf' ? 'a statement' : 'this payload';
  const what = reading?.coversStatement ? 'this statement' : lesser;
  const when = time ? ` on ${formatTime(time)}` : '';
  return pass('receipt.signature', `The receipt is intact: a log ${did} ${what}${when}.`);
}
