// Runs that came without a seal.
import { asString, isJsonObject } from '../../encoding/json.ts';
import { quote } from '../../encoding/wording.ts';
import { type Finding, newFinding } from '../../finding/finding.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { pending, unverified } from '../../report/checks.ts';
import type { Check, Omission } from '../../report/result.ts';
import { uncheckedRun } from './check-file-set.ts';
import { type Run, describingFiles } from './run.ts';

export const NO_SEAL: Check = unverified(
  'seal.absent',
  'These are a run’s files, but the seal that belongs to them is not among what was supplied.',
  {
    text: 'Add the bundle’s seal folder, or scan the printed seal.',
    action: 'add-files',
  },
);

const NOT_SEALED_YET: Check = pending('seal.preseal', 'This run was started, but no seal has been issued for it yet.', {
  text: 'Ask the issuer for the bundle once the run is sealed.',
});

export const NOT_SIGNED: Omission = { code: 'seal.absent', message: 'Nothing here is signed, so no file was checked.' };

export async function unsealedFinding(run: Run): Promise<Finding> {
  const [preseal] = run.preseals;
  const json = await preseal?.json();
  const runId = isJsonObject(json) ? asString(json.run_id) : undefined;
  return newFinding({
    format: 'seal',
    title: runId === undefined ? 'Run without a seal' : `Unsealed run ${quote(runId)}`,
    files: describingFiles(run),
    ...uncheckedRun(run),
    checks: [isJsonObject(json) ? NOT_SEALED_YET : whyNotPending(preseal)],
    notChecked: [NOT_SIGNED],
    claims: runId === undefined ? {} : { run_id: runId },
  });
}

function whyNotPending(preseal: EvidenceFile | undefined): Check {
  if (!preseal) return NO_SEAL;
  const message = `${quote(preseal.path)} is empty or broken, and no seal came with it.`;
  return unverified('seal.preseal', message, NO_SEAL.next);
}
