import type { Facts } from '../finding/facts.ts';
import { denied, pass } from '../report/checks.ts';
import type { CheckCode } from '../report/codes.ts';
import type { Check, NextStep, Report } from '../report/result.ts';

export const DAY_MS = 24 * 60 * 60 * 1000;

/** The parts of a finding that a policy can use. */
export interface PolicyInput {
  facts: Facts;
  scope: Report['scope'];
  /** The paths of the supplied files that nothing vouches for. */
  uncovered: readonly string[];
}

/** The result of one rule. `requires` and `found` are clauses in lower case, without a full stop. */
export interface RuleResult {
  met: boolean;
  /** Completes "Your policy requires …". */
  requires: string;
  /** What is true of the evidence. */
  found: string;
  next?: NextStep;
}

/** The names of rules. A rule without a check code does not compile. */
type PolicyMember = { [Code in CheckCode]: Code extends `policy.${infer Member}` ? Member : never }[CheckCode];

/** Turns a rule's result into a check. Its code includes the member's name, so that a user can find the rule. */
export function ruleCheck(member: PolicyMember, { met, requires, found, next }: RuleResult): Check {
  const code: CheckCode = `policy.${member}`;
  if (met) return pass(code, `Your policy requires ${requires}, and ${found}.`);
  return denied(code, `Your policy requires ${requires}, but ${found}.`, next);
}
