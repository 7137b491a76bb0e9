// Checks the receipts of one statement, and says which log vouched, when, and for what.
import { type PublicKey, fingerprintOf } from '../../../crypto/public-key.ts';
import { toHex } from '../../../encoding/bytes.ts';
import { asMap } from '../../../encoding/cbor-value.ts';
import { formatTime } from '../../../encoding/time.ts';
import { fail, pass, unverified } from '../../../report/checks.ts';
import type { Exhibit, ProofExhibit } from '../../../report/exhibit.ts';
import type { Check, Omission, Signer } from '../../../report/result.ts';
import { quote } from '../../../report/wording.ts';
import { signerOf, standingCheck } from '../../../trust/standing.ts';
import type { Judgement } from '../../../trust/trust.ts';
import { claimsExhibit, fieldsOf, headerExhibits } from '../exhibits.ts';
import type { StatementFile } from '../gather.ts';
import type { Keyring } from '../keyring.ts';
import { LABEL } from '../labels.ts';
import { tryCcf, tryCountersignature } from './ccf.ts';
import type { Receipt } from './read.ts';
import { type SignedRoot, tryConsistency, tryInclusion } from './rfc9162.ts';
import { GET_RECEIPT, type Trial } from './trial.ts';

/** An inclusion that a trusted log has signed. */
export interface Registration {
  /** What the log calls itself. */
  log: string | undefined;
  /** What the user calls it. */
  name: string;
  fingerprint: string;
  /** The log's key, and that of the node which signed for it. */
  keys: PublicKey[];
  time: Date | undefined;
  coversStatement: boolean;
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

export async function checkReceipts(
  receipts: readonly Receipt[],
  statement: StatementFile | undefined,
  keyring: Keyring,
): Promise<ReceiptsOutcome> {
  const outcome: ReceiptsOutcome = { checks: [], signers: [], exhibits: [], notChecked: [], registrations: [] };
  const roots: SignedRoot[] = [];
  const ordered = receipts.toSorted((a, b) => Number(startOf(a) - startOf(b)));
  for (const [index, receipt] of ordered.entries()) {
    const trial = await tryReceipt(receipt, statement, keyring, roots);
    const revokedNode =
      'key' in trial && trial.nodeKey && keyring.revocationOf(trial.nodeKey) ? trial.nodeKey : undefined;
    const judgement = 'key' in trial ? keyring.judgeKey(revokedNode ?? trial.key, 'log', receipt.time) : undefined;
    const label = ordered.length > 1 ? `Receipt ${index + 1}` : undefined;
    const checks = 'key' in trial ? [signedCheck(receipt, trial)] : [trial.problem];
    if (judgement) checks.push(logStanding(judgement, receipt.time));
    outcome.checks.push(
      ...checks.map((check) => (label ? { ...check, message: `${label}: ${check.message}` } : check)),
    );
    outcome.signers.push(...signersOf(receipt, trial, judgement));
    outcome.exhibits.push(...exhibitsOf(receipt, trial, judgement, ` of ${label?.toLowerCase() ?? 'the receipt'}`));
    if (!('key' in trial) || judgement?.standing !== 'trusted') continue;

    const { key, nodeKey, reading } = trial;
    for (const { size, root } of reading?.walks ?? []) if (size !== undefined) roots.push({ size, root, key });
    if (receipt.kind === 'consistency') continue;
    outcome.registrations.push({
      log: receipt.log,
      name: judgement.entry.name,
      fingerprint: fingerprintOf(key),
      keys: nodeKey ? [key, nodeKey] : [key],
      time: receipt.time,
      coversStatement: reading?.coversStatement ?? false,
    });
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

function signedCheck({ kind, time }: Receipt, { reading }: Trial): Check {
  if (kind === 'consistency')
    return pass('receipt.consistency', 'The log signed a later root that extends the earlier one.');
  const what = reading?.coversStatement ? 'this statement' : kind === 'ccf' ? 'a statement' : 'this payload';
  const did = kind === 'countersignature' ? 'countersigned' : 'recorded';
  return pass(
    'receipt.signature',
    `The receipt is intact: a log ${did} ${what}${time ? ` on ${formatTime(time)}` : ''}.`,
  );
}

function logStanding(judgement: Judgement, time: Date | undefined): Check {
  const check = standingCheck('receipt.trust', judgement, time);
  return {
    ...check,
    message: check.message.replace(/^It /, 'The receipt ').replace('trust the signer', 'trust the log'),
  };
}

function signersOf({ log }: Receipt, trial: Trial, judgement: Judgement | undefined): Signer[] {
  const claimed = log === undefined ? {} : { claimedName: log };
  if (!('key' in trial))
    return trial.problem.status === 'fail' ? [] : [{ role: 'log', standing: 'unknown', ...claimed }];
  const signer = signerOf('log', trial.key, judgement ?? { standing: 'unknown' });
  return [{ ...signer, ...claimed, ...(signer.offer && { offer: { ...signer.offer, role: 'log' } }) }];
}

function exhibitsOf(receipt: Receipt, trial: Trial, judgement: Judgement | undefined, of: string): Exhibit[] {
  const isSigned = 'key' in trial;
  const failed = !isSigned && trial.problem.status === 'fail';
  const status = judgement?.standing === 'trusted' ? 'pass' : failed ? 'fail' : 'unknown';
  const kind = receipt.kind === 'consistency' ? 'Consistency' : 'Inclusion';
  const proofs = (trial.reading?.walks ?? []).map(({ leaf, steps, root, fields }): ProofExhibit => ({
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

function omissionsOf(receipts: readonly Receipt[], registrations: Registration[], hasStatement: boolean): Omission[] {
  if (receipts.length === 0)
    return [{ code: 'receipt.none', message: 'Whether it was logged: it came with no receipt.' }];
  const partial = registrations.filter(({ coversStatement }) => hasStatement && !coversStatement);
  return [
    ...partial.map(({ name }) => ({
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
