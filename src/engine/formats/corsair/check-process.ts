// Process receipts: one signed statement for each step that made the CPOE, each naming the one before.
import type { PublicKey } from '../../crypto/public-key.ts';
import { toHex } from '../../encoding/bytes.ts';
import { textAt, toDisplayText, valueAt } from '../../encoding/json-path.ts';
import type { JsonObject } from '../../encoding/json.ts';
import { parseTime } from '../../encoding/time.ts';
import { count, quote } from '../../encoding/wording.ts';
import { MalformedError, attempt } from '../../errors.ts';
import type { Outcome } from '../../finding/outcome.ts';
import { fail, note, pass } from '../../report/checks.ts';
import type { TableExhibit } from '../../report/exhibit.ts';
import type { Check } from '../../report/result.ts';
import { type ProcessReceipts, coverageOf } from './companions.ts';
import type { Cpoe } from './cpoe.ts';
import { merkleRoot } from './hashing.ts';
import { isSignedBy, readCose } from './signed.ts';

export const PROCESS = 'corsair.process';

/** `key` is the one that signed the CPOE, where it is known. */
export async function checkProcess(cpoe: Cpoe, chain: ProcessReceipts, key: PublicKey | undefined): Promise<Outcome> {
  const { file, receipts, hashes } = chain;
  const name = quote(file.path);
  const digest = valueAt(cpoe.subject, 'processProvenance', 'chainDigest');
  let fault = await firstFault(chain, key);
  if (digest && digest !== merkleRoot(hashes)) {
    fault ??= fail(`${PROCESS}-digest`, `The process receipts in ${name} are not all those of this CPOE.`);
  }
  if (fault) return { checks: [fault], coverage: [coverageOf(file, 'process', false)] };

  const check = key
    ? pass(PROCESS, `The issuer signed the ${count(receipts.length, 'process receipt')} in ${name}, in that order.`)
    : note(PROCESS, `The signatures in ${name} cannot be checked without the issuer’s key.`);
  const outcome: Outcome = {
    checks: [check],
    coverage: [{ ...coverageOf(file, 'process', true), status: key && digest ? 'match' : 'unchecked' }],
  };
  if (digest) return { ...outcome, exhibits: [stepsExhibit('Steps of the process', receipts, key !== undefined)] };

  // The CPOE states no chain digest, so any chain that the issuer ever signed would pass the checks above.
  const code = `${PROCESS}-digest`;
  const message = 'Whether the process receipts are about this CPOE. They may be those of any other from its issuer.';
  return {
    ...outcome,
    checks: [check, note(code, `The CPOE names no process receipts, so nothing ties ${name} to it.`)],
    notChecked: [{ code, message, files: [file.path] }],
    exhibits: [stepsExhibit('Steps of a process that the CPOE does not name', receipts, false)],
  };
}

async function firstFault({ file, receipts, hashes }: ProcessReceipts, key?: PublicKey): Promise<Check | undefined> {
  const timeOf = (receipt: JsonObject | undefined, name: string): number =>
    parseTime(textAt(receipt, 'predicate', 'metadata', name) ?? '')?.getTime() ?? NaN;

  for (const [index, receipt] of receipts.entries()) {
    const fault = (code: 'signature' | 'hash' | 'link' | 'time', what: string): Check =>
      fail(`${PROCESS}-${code}`, `Process receipt ${index + 1} in ${quote(file.path)} ${what}.`);
    const signed = attempt(() => readCose(receipt.signature));
    if (signed instanceof MalformedError) return fault('signature', `cannot be read: ${signed.message}`);
    if (toHex(signed.payload) !== hashes[index]) return fault('hash', 'was changed after signing');
    if (key && !(await isSignedBy(key, signed))) return fault('signature', 'is not signed by the CPOE’s key');

    const link = valueAt(receipt, 'predicate', 'previousReceipt');
    const linked = index === 0 ? !link : textAt(link, 'digest', 'sha256') === hashes[index - 1];
    if (!linked) return fault('link', 'is out of its place: receipts were added, removed or reordered');
    const inTime = index === 0 || timeOf(receipt, 'startedOn') >= timeOf(receipts[index - 1], 'finishedOn');
    if (!inTime) return fault('time', 'does not start after the step before it ends');
  }
  return undefined;
}

function stepsExhibit(title: string, receipts: readonly JsonObject[], signed: boolean): TableExhibit {
  const cells = [['step'], ['metadata', 'startedOn'], ['metadata', 'finishedOn'], ['toolAttestation', 'toolName']];
  return {
    kind: 'table',
    title,
    signed,
    columns: ['Step', 'Started', 'Finished', 'Tool, as the issuer claims'],
    rows: receipts.map((receipt) => cells.map((path) => toDisplayText(valueAt(receipt, 'predicate', ...path)))),
  };
}
