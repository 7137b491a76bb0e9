// A result as text for a terminal.
import { inert, inertCopy } from '../../engine/encoding/inert.ts';
import { count, quote, quoteAll, tally } from '../../engine/encoding/wording.ts';
import type {
  CheckStatus,
  Exhibit,
  LineageRun,
  Report,
  Result,
  Signer,
  Standing,
  TrustEntry,
  Verdict,
} from '../../engine/index.ts';
import { notCoveredSentence, uncoveredIn } from '../../engine/pairing/leftovers.ts';
import { bySeverity } from '../../engine/report/verdict.ts';

const [RED, GREEN, YELLOW] = [31, 32, 33];
const COLOURS: Record<Verdict, number> = {
  VERIFIED: GREEN,
  INVALID: RED,
  DENIED: RED,
  UNVERIFIED: YELLOW,
  PENDING: YELLOW,
  PARTIAL: YELLOW,
};
const MARKS: Record<CheckStatus, string> = {
  pass: 'ok',
  fail: 'FAILED',
  denied: 'DENIED',
  unverified: 'unknown',
  pending: 'pending',
  missing: 'missing',
  note: 'note',
};
const STANDINGS: Record<Standing, string> = {
  trusted: 'trusted',
  unknown: 'not trusted',
  revoked: 'revoked',
  'outside-period': 'not trusted at that time',
};
const PREVIEW_LINES = 5;
const TRUST_FLAGS: Partial<Record<TrustEntry['kind'], string>> = {
  'sigstore-root': '--trust known:sigstore',
  identity: '--identity-issuer with --repository or --identity',
};

const VERDICT_WIDTH = 'UNVERIFIED'.length;

function painted(verdict: Verdict, colour: boolean): string {
  return colour ? `\x1b[1;${COLOURS[verdict]}m${verdict}\x1b[0m` : verdict;
}

/** One line for each report: its verdict, its first file and its summary. */
export function printBrief({ reports }: Result, colour: boolean): string {
  const lines = reports.map(({ verdict, files: [file = '', ...others], summary }) => {
    const name = inert(file) + (others.length > 0 ? ` (+${others.length})` : '');
    return `${painted(verdict, colour)}${' '.repeat(VERDICT_WIDTH - verdict.length)}  ${name}  ${inert(summary)}\n`;
  });
  return lines.join('');
}

export function printResult(result: Result, colour: boolean): string {
  const paint = (verdict: Verdict): string => painted(verdict, colour);
  const { reports, verdict, evaluatedAt, version } = inertCopy(result);
  const blocks = reports.map((report) =>
    [`${paint(report.verdict)}  ${report.summary}`, ...details(report)].join('\n'),
  );
  const overall = reports.length > 1 ? `Overall: ${paint(verdict)} (${count(reports.length, 'report')}). ` : '';
  const uncovered = uncoveredIn(result);
  const caveat = uncovered ? `${inert(uncovered.message)}\n` : '';
  // With several reports, start with the overall verdict, so that one VERIFIED report is not mistaken for it.
  if (reports.length > 1) blocks.unshift(`${paint(verdict)}  ${headline(result)}`);
  return `${blocks.join('\n\n')}\n\n${caveat}${overall}Checked by Sealcheck ${version} as of ${evaluatedAt}.\n`;
}

function headline(result: Result): string {
  const verdicts = result.reports.map(({ verdict }) => verdict).sort(bySeverity);
  return `${count(verdicts.length)} pieces of evidence: ${tally(verdicts)}.${notCoveredSentence(uncoveredIn(result)?.files ?? [])}`;
}

function details(report: Report): string[] {
  const { title, files, signers, checks, coverage, notChecked, nextStep, exhibits } = report;
  const troubled = coverage.filter(({ status }) => ['differs', 'unlisted', 'not-covered'].includes(status));
  const flags = TRUST_FLAGS[signers.find(({ offer }) => offer)?.offer?.kind ?? 'key'] ?? '--trust';
  const hint = nextStep?.action === 'trust-signer' ? ` On the command line, use ${flags}.` : '';
  return [
    `  ${title}${files.length > 0 ? `, in ${quoteAll(files)}` : ''}`,
    ...section('Signed by', signers.flatMap(describeSigner)),
    ...exhibits.flatMap(describeExhibit),
    ...section(
      'Checks',
      checks.map(({ status, message }) => `${MARKS[status].padEnd(8)} ${message}`),
    ),
    ...section(
      'Files',
      troubled.map(({ status, path }) => `${status.replace('-', ' ').padEnd(12)} ${path}`),
    ),
    ...section(
      'Not checked',
      notChecked.map(({ message }) => `- ${message}`),
    ),
    ...section('Next', nextStep ? [nextStep.text + hint] : []),
  ];
}

/** The exhibits that read well as lines. `--json` gives them all. */
function describeExhibit(exhibit: Exhibit): string[] {
  if (exhibit.kind === 'chain') {
    return section(
      exhibit.title,
      exhibit.links.map(({ name, status, remark }) => `${status.padEnd(8)} ${name}${remark ? `: ${remark}` : ''}`),
    );
  }
  if (exhibit.kind === 'lineage') return section(exhibit.title, describeRuns(exhibit.runs));
  if (exhibit.kind !== 'fields' && exhibit.kind !== 'bytes') return [];
  const heading = exhibit.title + (exhibit.signed ? '' : ' (no confirmed signature covers this)');
  if (exhibit.kind === 'bytes')
    return section(heading, exhibit.preview?.slice(0, PREVIEW_LINES).map((line) => `| ${line}`) ?? []);
  return section(heading, exhibit.prominent ? exhibit.fields.map(({ label, value }) => `${label}: ${value}`) : []);
}

function describeRuns(runs: readonly LineageRun[]): string[] {
  const nameOf = (id: string): string => runs.find(({ sealId }) => sealId === id)?.name ?? id;
  return runs.map(({ sealId, verdict, signer, fingerprint, parents }) => {
    const by = signer
      ? `, sealed by ${quote(signer)}`
      : fingerprint
        ? `, sealed by the unknown key ${fingerprint}`
        : '';
    const on = parents.length > 0 ? `, builds on ${quoteAll(parents.map(nameOf))}` : '';
    return `${(verdict ?? 'absent').padEnd(VERDICT_WIDTH)} ${quote(nameOf(sealId))}${by}${on}`;
  });
}

function describeSigner({ role, name, claimedName, standing, fingerprint, keyUrl }: Signer): string[] {
  return [
    `${name ?? 'An unknown key'} (${role}, ${STANDINGS[standing]})`,
    ...(claimedName ? [`  calls itself ${claimedName}`] : []),
    ...(fingerprint ? [`  fingerprint ${fingerprint}`] : []),
    ...(keyUrl ? [`  says that its key is at ${keyUrl}`] : []),
  ];
}

function section(heading: string, lines: string[]): string[] {
  return lines.length > 0 ? ['', `  ${heading}`, ...lines.map((line) => `    ${line}`)] : [];
}
