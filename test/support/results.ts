import type { CheckStatus, Result } from '../../src/engine/index.ts';

/** The codes of every check with this status, in all reports. */
export function codes(result: Result, status: CheckStatus) {
  return result.reports.flatMap(({ checks }) =>
    checks.filter((check) => check.status === status).map(({ code }) => code),
  );
}

export function verdicts(result: Result) {
  return result.reports.map(({ verdict }) => verdict);
}
