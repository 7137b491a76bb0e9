import { unique } from './collections.ts';
import { factsOf } from './finding/facts.ts';
import { type Finding, verdictOfFinding } from './finding/finding.ts';
import { type Leftovers, forLaterReports, notCoveredSentence } from './pairing/leftovers.ts';
import { explainTextChanges, textChangeRemedy } from './pairing/text-changes.ts';
import type { Exhibit } from './report/exhibit.ts';
import type { NextStep, Report, Verdict } from './report/result.ts';
import { decisiveCheck } from './report/verdict.ts';

const DEFAULT_STEPS: Partial<Record<Verdict, NextStep>> = {
  INVALID: { text: 'Do not rely on it. Ask the issuer for the original.' },
  DENIED: { text: 'Ask the issuer for evidence that meets your policy.' },
};

/** Turns what the formats found into public reports. */
export function toReports(findings: readonly Finding[], leftovers: Leftovers): Report[] {
  const all = [...findings, ...leftovers.findings];
  const repeated = forLaterReports(leftovers, all.length);
  return all.map((finding, index) => toReport(finding, index === 0 ? leftovers : repeated));
}

function toReport(finding: Finding, { omissions, coverage, uncovered }: Leftovers): Report {
  const verdict = verdictOfFinding(finding);
  const decisive = decisiveCheck(finding.checks, verdict);
  const remedy = textChangeRemedy(finding) ?? decisive?.next ?? DEFAULT_STEPS[verdict];
  const hasUncoveredPage = finding.pages.some(({ path }) => uncovered.includes(path));
  const nextStep = verdict === 'VERIFIED' ? nextStepIfVerified(finding, hasUncoveredPage) : remedy;
  const { issuedAt } = factsOf(finding.facts, finding.vouched, finding.witnesses);
  return {
    format: finding.format,
    title: finding.title,
    // List the documents that show the evidence only if it has no files of its own.
    files: unique((finding.files.length > 0 ? finding.files : finding.pages).map(({ path }) => path)),
    verdict,
    summary:
      verdict === 'VERIFIED'
        ? finding.verifiedSummary + notCoveredSentence(uncovered)
        : (decisive?.message ?? 'A required check could not be run.'),
    ...(nextStep && { nextStep }),
    scope: finding.scope,
    ...(issuedAt && !Number.isNaN(issuedAt.getTime()) && { issuedAt: issuedAt.toISOString() }),
    signers: finding.signers,
    checks: [...finding.checks, ...explainTextChanges(finding.coverage)],
    notChecked: [...finding.notChecked, ...omissions],
    claims: finding.claims,
    coverage: [...finding.coverage, ...coverage],
    exhibits: finding.exhibits.map((exhibit) => withVerdict(exhibit, verdict)),
  };
}

function nextStepIfVerified({ verifiedNextStep: step }: Finding, hasUncoveredPage: boolean): NextStep | undefined {
  if (!hasUncoveredPage) return step;
  const text =
    'To check the document itself, add its own seal: a file that ends in .seal.svg, which its issuer makes with "sealcheck seal FILE --parent RUN".';
  return { text: step ? `${step.text} ${text}` : text, action: 'add-files' };
}

/**
 * Fills in the verdict of a lineage's first run. That run is the report's own, so its verdict was not known earlier.
 */
function withVerdict(exhibit: Exhibit, verdict: Verdict): Exhibit {
  if (exhibit.kind !== 'lineage') return exhibit;
  return { ...exhibit, runs: exhibit.runs.map((run, index) => (index === 0 ? { ...run, verdict } : run)) };
}
