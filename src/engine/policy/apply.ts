import { firstOfEach, mapConcurrently, unique } from '../collections.ts';
import { factsOf } from '../finding/facts.ts';
import { type Finding, verdictOfFinding } from '../finding/finding.ts';
import { lazy } from '../lazy.ts';
import { note } from '../report/checks.ts';
import type { Check, Omission } from '../report/result.ts';
import { evaluateCorsairPolicy } from './corsair.ts';
import { OWN_SCHEMA, evaluateOwnPolicy } from './own.ts';
import type { Policy } from './read.ts';
import type { PolicyInput } from './rule.ts';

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
  const evaluators = await Promise.all(policies.map((policy) => evaluatorFor(policy, at)));
  return mapConcurrently(findings, async (finding) => {
    const verdict = verdictOfFinding(finding);
    if (verdict !== 'VERIFIED' && verdict !== 'PARTIAL') {
      return { ...finding, notChecked: [...finding.notChecked, NOT_APPLIED] };
    }
    const { facts, vouched, witnesses, scope, coverage } = finding;
    const unchecked = coverage.filter(({ status }) => status === 'unchecked').map(({ path }) => path);
    const input = { facts: factsOf(facts, vouched, witnesses), scope, uncovered: [...unchecked, ...uncovered] };
    const all = (await Promise.all(evaluators.map(async (evaluate) => evaluate(input)))).flat();
    const checks = firstOfEach(all, ({ message }) => message);
    return { ...finding, checks: [...finding.checks, ...(checks.length > 0 ? checks : [NO_RULES])] };
  });
}

async function evaluatorFor(policy: Policy, at: Date): Promise<(finding: PolicyInput) => Check[] | Promise<Check[]>> {
  if (policy.dialect === 'sealcheck') return (finding) => evaluateOwnPolicy(policy.rules, finding, at);
  if (policy.dialect === 'corsair') return (finding) => evaluateCorsairPolicy(policy.rules, finding, at);
  const evaluate = (await lazy(import('./json-schema.ts'))).schemaEvaluator(policy.rules);
  return async ({ facts }) => [await evaluate(facts)];
}
