// Runs the matching check on each file that came with a CPOE. Key attestations are checked with the signer instead.
import type { PublicKey } from '../../crypto/public-key.ts';
import { quote } from '../../encoding/wording.ts';
import { type Outcome, combine } from '../../finding/outcome.ts';
import { fail } from '../../report/checks.ts';
import type { Omission } from '../../report/result.ts';
import type { Context } from '../format.ts';
import { checkEvidence, checkEvidenceReceipts } from './check-evidence.ts';
import { checkLog } from './check-log.ts';
import { PROCESS, checkProcess } from './check-process.ts';
import { type Companion, KIND_NAMES, ofKind } from './companions.ts';
import type { Cpoe } from './cpoe.ts';
import { loggedSteps } from './ties.ts';
import { explainTrustTxt } from './trust-txt.ts';

const NO_STEPS: Omission = {
  code: PROCESS,
  message: 'The receipts for the steps that made it were not supplied, as is usual.',
};

/** `key` is the one that signed the CPOE, where it is known. */
export async function checkCompanions(
  cpoe: Cpoe,
  companions: readonly Companion[],
  key: PublicKey | undefined,
  context: Context,
): Promise<Required<Outcome>> {
  const outcomes: Outcome[] = [];
  const processes = ofKind(companions, 'process');
  for (const chain of processes) outcomes.push(await checkProcess(cpoe, chain, key));
  if (cpoe.subject.processProvenance && processes.length === 0) outcomes.push({ notChecked: [NO_STEPS] });

  outcomes.push(checkEvidence(cpoe, ofKind(companions, 'evidence')));
  for (const receipts of ofKind(companions, 'evidence-receipts')) outcomes.push(checkEvidenceReceipts(cpoe, receipts));

  const logReceipts = ofKind(companions, 'log');
  const steps = new Set(logReceipts.length > 0 ? loggedSteps(processes) : []);
  for (const receipt of logReceipts) outcomes.push(await checkLog(cpoe, receipt, steps, key, context));

  for (const listing of ofKind(companions, 'trust-txt'))
    outcomes.push(explainTrustTxt(listing, cpoe.issuer, context.at));
  for (const { file } of ofKind(companions, 'damaged')) {
    outcomes.push({ checks: [fail('corsair.companion', `${quote(file.path)} is ${KIND_NAMES.damaged}.`)] });
  }
  return combine(outcomes);
}
