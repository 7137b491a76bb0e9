import { unique } from '../collections.ts';
import type { Finding } from '../formats/format.ts';
import { type Leftovers, forLaterReports } from '../pairing/leftovers.ts';
import type { NextStep, Report, Verdict } from '../report/result.ts';
import { decisiveCheck, verdictOf } from '../report/verdict.ts';

const DEFAULT_STEPS: Partial<Record<Verdict, NextStep>> = {
  INVALID: { text: 'Do not rely on it. Ask the issuer for the original.' },
  DENIED: { text: 'Ask the issuer for evidence that meets your policy.' },
};

export function verdictOfFinding({ checks, requires }: Finding): Verdict {
  return verdictOf(checks, requires);
}

/** Turns what the formats found into public reports. */
export function toReports(findings: readonly Finding[], leftovers: Leftovers): Report[] {
  const all = [...findings, ...leftovers.findings];
  const repeated = forLaterReports(leftovers, all.length);
  return all.map((finding, index) => toReport(finding, index === 0 ? leftovers : repeated));
}

function toReport(finding: Finding, { omissions, coverage }: Leftovers): Report {
  const verdict = verdictOfFinding(finding);
  const decisive = decisiveCheck(finding.checks, verdict);
  const nextStep = verdict === 'VERIFIED' ? finding.afterwards : (decisive?.next ?? DEFAULT_STEPS[verdict]);
  return {
    format: finding.format,
    title: finding.title,
    files: unique(finding.files.map(({ path }) => path)),
    verdict,
    summary: verdict === 'VERIFIED' ? finding.assurance : (decisive?.message ?? 'A required check could not be run.'),
    ...(nextStep && { nextStep }),
    scope: finding.scope,
    signers: finding.signers,
    checks: finding.checks,
    notChecked: [...finding.notChecked, ...omissions],
    claims: finding.claims,
    coverage: [...finding.coverage, ...coverage],
    exhibits: finding.exhibits,
  };
}
