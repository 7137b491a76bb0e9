import type { CheckCode } from './codes.ts';
import type { Check, CheckStatus, Verdict } from './result.ts';

/** Each verdict below VERIFIED, worst first, with the check status that leads to it. */
const VERDICTS: readonly (readonly [Verdict, CheckStatus])[] = [
  ['INVALID', 'fail'],
  ['DENIED', 'denied'],
  ['UNVERIFIED', 'unverified'],
  ['PENDING', 'pending'],
  ['PARTIAL', 'missing'],
];

/**
 * The codes of the checks that must be present and passed. If a format forgets a check, the verdict is therefore
 * UNVERIFIED at best, although nothing failed.
 */
export interface Requirements {
  /** The checks that show that something trusted vouches. PARTIAL and VERIFIED need them all, and at least one. */
  vouching: readonly CheckCode[];
  /** VERIFIED needs these as well. */
  complete?: readonly CheckCode[];
}

export function hasPassed(checks: readonly Check[], code: CheckCode): boolean {
  return checks.some((check) => check.code === code && check.status === 'pass');
}

/**
 * The verdict for the worst status among the checks. PARTIAL or VERIFIED becomes UNVERIFIED if a requirement is unmet.
 */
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

/** A comparator that sorts the worst verdict first. */
export function bySeverity(a: Verdict, b: Verdict): number {
  const rank = (verdict: Verdict): number =>
    verdict === 'VERIFIED' ? VERDICTS.length : VERDICTS.findIndex(([name]) => name === verdict);
  return rank(a) - rank(b);
}

/** The worst of the verdicts, or UNVERIFIED if there are none. */
export function worstVerdict(verdicts: readonly Verdict[]): Verdict {
  return verdicts.toSorted(bySeverity)[0] ?? 'UNVERIFIED';
}
