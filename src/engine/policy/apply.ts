import { mapConcurrently } from '../collections.ts';
import { verdictOfFinding } from '../finding/assemble.ts';
import type { Finding } from '../formats/format.ts';
import { lazy } from '../lazy.ts';
import { note } from '../report/checks.ts';
import type { Check, Omission } from '../report/result.ts';
import { judgeCorsair } from './corsair.ts';
import { judgeOwn } from './own.ts';
import type { Policy } from './read.ts';
import type { Judged } from './rule.ts';

const NOT_APPLIED: Omission = {
  code: 'policy.not-applied',
  message: 'Your policy was not applied, as it judges only evidence that something trusted vouches for.',
};
const NO_RULES = note('policy.empty', 'Your policy has no rule switched on.');

/** Adds the policy's checks to each authentic finding. No format requires one of them, so they can only deny. */
export async function applyPolicy(policy: Policy, findings: readonly Finding[], at: Date): Promise<Finding[]> {
  const judge = await judgeFor(policy, at);
  return mapConcurrently(findings, async (finding) => {
    const verdict = verdictOfFinding(finding);
    if (verdict !== 'VERIFIED' && verdict !== 'PARTIAL') {
      return { ...finding, notChecked: [...finding.notChecked, NOT_APPLIED] };
    }
    const checks = await judge(finding);
    return { ...finding, checks: [...finding.checks, ...(checks.length > 0 ? checks : [NO_RULES])] };
  });
}

async function judgeFor(policy: Policy, at: Date): Promise<(finding: Judged) => Check[] | Promise<Check[]>> {
  if (policy.dialect === 'sealcheck') return (finding) => judgeOwn(policy.rules, finding, at);
  if (policy.dialect === 'corsair') return (finding) => judgeCorsair(policy.rules, finding, at);
  const judge = (await lazy(import('./json-schema.ts'))).schemaJudge(policy.rules);
  return async ({ facts }) => [await judge(facts)];
}
