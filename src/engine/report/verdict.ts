import type { CheckCode } from './codes.ts';
import type { Check, CheckStatus, Verdict } from './result.ts';

/** Gravest first. */
const VERDICTS: readonly (readonly [Verdict, CheckStatus])[] = [
  ['INVALID', 'fail'],
  ['DENIED', 'denied'],
  ['UNVERIFIED', 'unverified'],
  ['PENDING', 'pending'],
  ['PARTIAL', 'missing'],
];

/** The check codes that must have passed. No verdict above UNVERIFIED rests on the mere absence of failures. */
export interface Requirements {
  /** Together these show that something trusted vouches. PARTIAL and VERIFIED need them, and there must be one. */
  vouching: readonly CheckCode[];
  /** VERIFIED needs these as well. */
  complete?: readonly CheckCode[];
}

export function hasPassed(checks: readonly Check[], code: CheckCode): boolean {
  return checks.some((check) => check.code === code && check.status === 'pass');
}

export function verdictOf(checks: readonly Check[], { vouching, complete = [] }: Requirements): Verdict {
  const passed = (code: CheckCode): boolean => hasPassed(checks, code);
  const [verdict = 'VERIFIED'] = VERDICTS.find(([, status]) => checks.some((check) => check.status === status)) ?? [];
  if (verdict !== 'PARTIAL' && verdict !== 'VERIFIED') return verdict;
  if (vouching.length === 0 || !vouching.every(passed)) return 'UNVERIFIED';
  return verdict === 'VERIFIED' && !complete.every(passed) ? 'UNVERIFIED' : verdict;
}

/** The first check that explains a verdict. */
export function decisiveCheck(checks: readonly Check[], verdict: Verdict): Check | undefined {
  const [, status] = VERDICTS.find(([name]) => name === verdict) ?? [];
  return checks.find((check) => check.status === status);
}

/** Sorts the gravest first. */
export function byGravity(a: Verdict, b: Verdict): number {
  const rank = (verdict: Verdict): number =>
    verdict === 'VERIFIED' ? VERDICTS.length : VERDICTS.findIndex(([name]) => name === verdict);
  return rank(a) - rank(b);
}

export function gravest(verdicts: readonly Verdict[]): Verdict {
  return verdicts.toSorted(byGravity)[0] ?? 'UNVERIFIED';
}
