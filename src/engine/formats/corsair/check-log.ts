// Corsair's log receipts: a signed statement of registration, with no path into the log's tree.
import type { PublicKey } from '../../crypto/public-key.ts';
import { toDisplayText } from '../../encoding/json-path.ts';
import { asString } from '../../encoding/json.ts';
import { formatTime, parseTime } from '../../encoding/time.ts';
import { quote } from '../../encoding/wording.ts';
import { MalformedError } from '../../errors.ts';
import type { Outcome } from '../../finding/outcome.ts';
import { fail, missing, pass } from '../../report/checks.ts';
import type { FieldsExhibit } from '../../report/exhibit.ts';
import type { Omission } from '../../report/result.ts';
import { independentWitnesses } from '../../trust/signing.ts';
import type { Context } from '../format.ts';
import { findSigner } from './check-signer.ts';
import type { LogReceipt } from './companions.ts';
import type { Cpoe } from './cpoe.ts';

export const LOG = 'corsair.log';

const FIELDS = { logId: 'Log', entryId: 'Entry', registrationTime: 'Registered', treeSize: 'Entries in the log' };
const NO_PATH: Omission = {
  code: 'corsair.log-inclusion',
  message: 'A Corsair log receipt is the log’s word alone: it holds no proof that the entry is in the log’s tree.',
};

/** `steps` are the hashes of the CPOE's process receipts, which a log may have registered too. */
export async function checkLog(
  cpoe: Cpoe,
  { file, proof }: LogReceipt,
  steps: ReadonlySet<string>,
  signerKey: PublicKey | undefined,
  { keyring, judge }: Context,
): Promise<Outcome> {
  const receipt = `The log receipt ${quote(file.path)}`;
  if (proof instanceof MalformedError) {
    return { checks: [fail(`${LOG}-malformed`, `${receipt} cannot be read: ${proof.message}.`)] };
  }
  const { entry } = proof;
  const statement = asString(entry.statementHash) ?? '';
  const isOfCpoe = cpoe.digests.includes(statement);
  if (!isOfCpoe && !steps.has(statement)) {
    return { checks: [fail(`${LOG}-statement`, `${receipt} is for something other than this CPOE.`)] };
  }

  const found = await findSigner(proof, keyring.keysForRole('log'));
  const fields = Object.entries(FIELDS).map(([name, label]) => ({ label, value: toDisplayText(entry[name]) }));
  const exhibits: FieldsExhibit[] = [{ kind: 'fields', title: 'Log receipt', signed: !!found, fields }];
  const claimedName = toDisplayText(entry.logId);
  if (!found) {
    // A receipt does not name its key, so a changed receipt looks the same as one from an unknown log.
    const message = `${receipt} is signed by no key that you trust: its log is unknown to you, or it was changed.`;
    const next = { text: 'Get the log’s key from its operator and trust it.', action: 'open-trust' } as const;
    return {
      checks: [missing(LOG, message, next)],
      signers: [{ role: 'log', standing: 'unknown', claimedName }],
      exhibits,
    };
  }

  const time = parseTime(asString(entry.registrationTime) ?? '');
  const codes = { trust: `${LOG}-trust` } as const;
  const judgement = await judge.assessSigning({ key: found.key, role: 'log', codes, claimedTime: time });
  const signers = [{ ...judgement.signers[0], claimedName }];
  const [by] = judgement.vouched;
  if (!by) {
    const checks = judgement.checks.map((check) => ({ ...check, message: `${receipt}: ${check.message}` }));
    return { checks, signers, exhibits };
  }
  const what = `${isOfCpoe ? 'this CPOE' : 'one step of the process'}${time ? ` at ${formatTime(time)}` : ''}`;
  return {
    checks: [pass(isOfCpoe ? LOG : `${LOG}-step`, `The log ${quote(by.name)} says that it registered ${what}.`)],
    notChecked: [NO_PATH],
    signers,
    exhibits,
    witnesses: isOfCpoe ? independentWitnesses(signerKey ? [signerKey] : [], [{ by, log: claimedName, time }]) : [],
  };
}
