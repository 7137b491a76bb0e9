import type { Finding } from './finding.ts';

/** The part of a finding that one step of a format's check produces. */
export type Outcome = Partial<
  Pick<Finding, 'checks' | 'notChecked' | 'coverage' | 'covered' | 'signers' | 'exhibits' | 'vouched' | 'witnesses'>
>;

/** Merges outcomes by concatenating each of their lists, in order. */
export function combine(outcomes: readonly Outcome[]): Required<Outcome> {
  return {
    checks: outcomes.flatMap(({ checks = [] }) => checks),
    notChecked: outcomes.flatMap(({ notChecked = [] }) => notChecked),
    coverage: outcomes.flatMap(({ coverage = [] }) => coverage),
    covered: outcomes.flatMap(({ covered = [] }) => covered),
    signers: outcomes.flatMap(({ signers = [] }) => signers),
    exhibits: outcomes.flatMap(({ exhibits = [] }) => exhibits),
    vouched: outcomes.flatMap(({ vouched = [] }) => vouched),
    witnesses: outcomes.flatMap(({ witnesses = [] }) => witnesses),
  };
}
