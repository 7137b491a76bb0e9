import type { Finding } from './finding.ts';

/** One step's share of a finding. */
export type Outcome = Partial<
  Pick<Finding, 'checks' | 'notChecked' | 'coverage' | 'covered' | 'signers' | 'exhibits' | 'vouched' | 'witnesses'>
>;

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
