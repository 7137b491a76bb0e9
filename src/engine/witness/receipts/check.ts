// Checks the receipts of one statement, and says which log vouched, when, and for what.
import { type PublicKey, fingerprintOf, sameKey } from '../../crypto/public-key.ts';
import { formatTime } from '../../encoding/time.ts';
import type { StatementFile } from '../../formats/cose/gather.ts';
import type { Keyring } from '../../formats/cose/keyring.ts';
import { fail, pass, unverified } from '../../report/checks.ts';
import type { Exhibit } from '../../report/exhibit.ts';
import type { Check, Omission, Signer } from '../../report/result.ts';
import { standingCheck } from '../../trust/standing.ts';
import type { Judgement, Trust } from '../../trust/trust.ts';
import { tryCcf, tryCountersignature } from './ccf.ts';
import { exhibitsOf, omissionsOf, signersOf } from './describe.ts';
import type { Receipt } from './read.ts';
import { type SignedRoot, tryConsistency, tryInclusion } from './rfc9162.ts';
import { GET_RECEIPT, type Signed, type Trial } from './trial.ts';

/** An inclusion that a trusted log has signed. */
export interface Registration {
  /** What the log calls itself. */
  log: string | undefined;
  /** What the user calls it. */
  name: string;
  fingerprint: string;
  time: Date | undefined;
  coversStatement: boolean;
  /** Made with a key that signed the statement, and so only the signer's word again. */
  isOwn: boolean;
}

export interface ReceiptsOutcome {
  checks: Check[];
  signers: Signer[];
  exhibits: Exhibit[];
  notChecked: Omission[];
  registrations: Registration[];
}

export const STATEMENT_MISSING = unverified(
  'receipt.statement-missing',
  'This is a log’s receipt, and no statement among the files fits it.',
  {
    text: 'Add the signed statement. Only an unchanged copy will fit.',
    action: 'add-files',
  },
);

/** `signerKeys` are those under which the statement's signatures are good, and `now` is the evaluation time. */
export async function checkReceipts(
  receipts: readonly Receipt[],
  statement: StatementFile | undefined,
  keyring: Keyring,
  signerKeys: readonly PublicKey[] = [],
  now?: Date,
): Promise<ReceiptsOutcome> {
  const outcome: ReceiptsOutcome = { checks: [], signers: [], exhibits: [], notChecked: [], registrations: [] };
  const roots: SignedRoot[] = [];
  const ordered = receipts.toSorted((a, b) => Number(startOf(a) - startOf(b)));
  for (const [index, receipt] of ordered.entries()) {
    const trial = await tryReceipt(receipt, statement, keyring, roots);
    const judgement: Judgement =
      'key' in trial ? judgeLog(trial, receipt.time, keyring.trust, now) : { standing: 'unknown' };
    const [lead, of] =
      ordered.length > 1 ? [`Receipt ${index + 1}: `, ` of receipt ${index + 1}`] : ['', ' of the receipt'];
    for (const check of checksOf(receipt, trial, judgement))
      outcome.checks.push({ ...check, message: lead + check.message });
    outcome.signers.push(...signersOf(receipt, trial, judgement));
    outcome.exhibits.push(...exhibitsOf(receipt, trial, judgement, of));
    if (!('key' in trial) || judgement.standing !== 'trusted') continue;

    const { key, reading } = trial;
    for (const { size, root } of reading?.walks ?? []) if (size !== undefined) roots.push({ size, root, key });
    if (receipt.kind === 'consistency') continue;
    outcome.registrations.push(registrationOf(receipt, trial, judgement.entry.name, signerKeys));
  }
  return { ...outcome, notChecked: omissionsOf(receipts, outcome.registrations, !!statement) };
}

export async function tryReceipt(
  receipt: Receipt,
  statement: StatementFile | undefined,
  keyring: Keyring,
  roots: readonly SignedRoot[] = [],
): Promise<Trial> {
  const unusable = (problem: Check): Trial => ({ problem, belongs: false });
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
      return tryConsistency(receipt, roots, keyring);
    case 'ccf':
      return tryCcf(receipt, statement, keyring);
    case 'inclusion':
      return statement ? tryInclusion(receipt, statement, keyring) : unusable(STATEMENT_MISSING);
    case 'countersignature':
      return statement ? tryCountersignature(receipt, statement, keyring) : unusable(STATEMENT_MISSING);
  }
}

/** Each consistency receipt builds on a root that an earlier receipt gave. */
export function startOf(receipt: Receipt): bigint {
  return receipt.kind === 'consistency' ? (receipt.proofs[0]?.oldSize ?? 0n) + 1n : 0n;
}

/** A revoked node speaks for no log. */
function judgeLog({ key, nodeKey }: Signed, time: Date | undefined, trust: Trust, now?: Date): Judgement {
  const node = nodeKey && trust.judgeKey(nodeKey, 'log', time);
  return node?.standing === 'revoked' ? node : trust.judgeKey(key, 'log', time, now);
}

function checksOf(receipt: Receipt, trial: Trial, judgement: Judgement): Check[] {
  if (!('key' in trial)) return [trial.problem];
  return [signedCheck(receipt, trial), standingCheck('receipt.trust', judgement, receipt.time, 'log')];
}

function signedCheck({ kind, time }: Receipt, { reading }: Trial): Check {
  if (kind === 'consistency') {
    return pass('receipt.consistency', 'The log signed a later root that extends the earlier one.');
  }
  const did = kind === 'countersignature' ? 'countersigned' : 'recorded';
  const lesser = kind === 'ccf' ? 'a statement' : 'this payload';
  const what = reading?.coversStatement ? 'this statement' : lesser;
  const when = time ? ` on ${formatTime(time)}` : '';
  return pass('receipt.signature', `The receipt is intact: a log ${did} ${what}${when}.`);
}

function registrationOf(
  { log, time }: Receipt,
  { key, nodeKey, reading }: Trial & Signed,
  name: string,
  signerKeys: readonly PublicKey[],
): Registration {
  const isOwn = signerKeys.some((signer) => sameKey(signer, key) || (!!nodeKey && sameKey(signer, nodeKey)));
  return { log, name, fingerprint: fingerprintOf(key), time, coversStatement: !!reading?.coversStatement, isOwn };
}
