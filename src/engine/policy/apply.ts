import { firstOfEach, mapConcurrently, unique } from '../collections.ts';
import { factsOf } from '../finding/facts.ts';
import { type Finding, verdictOfFinding } from '../finding/finding.ts';
import { lazy } from '../lazy.ts';
import { note } from '../report/checks.ts';
import type { Check, Omission } from '../report/result.ts';
import { judgeCorsair } from './corsair.ts';
import { OWN_SCHEMA, judgeOwn } from './own.ts';
import type { Policy } from './read.ts';
import type { Judged } from './rule.ts';

const NOT_APPLIED: Omission = {
  code: 'policy.not-applied',
  message: 'Your policy was not applied, as it judges only evidence that something trusted vouches for.',
};
const NO_RULES = note('policy.empty', 'Your policy has no rule switched on.');

export const STRICT: Policy = {
  dialect: 'sealcheck',
  rules: { schema: OWN_SCHEMA, requireContent: true, requireAllFiles: true },
};

export function onlyIssuers(issuers: readonly string[]): Policy {
  return { dialect: 'sealcheck', rules: { schema: OWN_SCHEMA, issuers: unique(issuers) } };
}

/**
 * Adds the policies' checks to each VERIFIED or PARTIAL finding. No format requires these checks, so a policy can deny
 * a finding but never improve its verdict.
 */
export async function applyPolicies(
  policies: readonly Policy[],
  findings: readonly Finding[],
  uncovered: readonly string[],
  at: Date,
): Promise<readonly Finding[]> {
  if (policies.length === 0) return findings;
  const judges = await Promise.all(policies.map((policy) => judgeFor(policy, at)));
  return mapConcurrently(findings, async (finding) => {
    const verdict = verdictOfFinding(finding);
    if (verdict !== 'VERIFIED' && verdict !== 'PARTIAL') {
      return { ...finding, notChecked: [...finding.notChecked, NOT_APPLIED] };
    }
    const { facts, vouched, witnesses, scope, coverage } = finding;
    const unchecked = coverage.filter(({ status }) => status === 'unchecked').map(({ path }) => path);
    const judged = { facts: factsOf(facts, vouched, witnesses), scope, uncovered: [...unchecked, ...uncovered] };
    const all = (await Promise.all(judges.map(async (judge) => judge(judged)))).flat();
    const checks = firstOfEach(all, ({ message }) => message);
    return { ...finding, checks: [...finding.checks, ...(checks.length > 0 ? checks : [NO_RULES])] };
  });
}

async function judgeFor(policy: Policy, at: Date): Promise<(finding: Judged) => Check[] | Promise<Check[]>> {
  if (policy.dialect === 'sealcheck') return (finding) => judgeOwn(policy.rules, finding, at);
  if (policy.dialect === 'corsair') return (finding) => judgeCorsair(policy.rules, finding, at);
  const judge = (await lazy(import('./json-schema.ts'))).schemaJudge(policy.rules);
  return async ({ facts }) => [await judge(facts)];
}
