// Reports the files that no evidence accounts for.
import { mapConcurrently } from '../collections.ts';
import { count, quote, quoteAll, singularOrPlural } from '../encoding/wording.ts';
import { SealcheckError, remedyFor } from '../errors.ts';
import { type Examination, type Finding, newFinding } from '../finding/finding.ts';
import { archiveKind } from '../intake/archive.ts';
import type { Drop } from '../intake/drop.ts';
import type { EvidenceFile } from '../intake/file.ts';
import { whyUnopened } from '../intake/unopened.ts';
import { unverified } from '../report/checks.ts';
import type { CheckCode } from '../report/codes.ts';
import type { Check, CoveredFile, Omission, Result } from '../report/result.ts';
import { looksLikeTrustFile } from '../trust/read.ts';
import { coverageRow } from './coverage.ts';

export interface Leftovers {
  /** Extra findings: one for each damaged file, or one for a drop in which nothing was recognised. */
  findings: Finding[];
  /** Added to every report, as is `coverage`. */
  omissions: Omission[];
  coverage: CoveredFile[];
  uncovered: string[];
}

const NOT_COVERED = 'intake.not-covered';

/** The omission that names the files which no evidence covers. Every report repeats it, so the first one is read. */
export function uncoveredIn({ reports }: Result): Omission<string> | undefined {
  return reports[0]?.notChecked.find(({ code }) => code === NOT_COVERED);
}

/** With many reports and many such files, listing each file in each report would fill the memory. */
const MAX_REPEATED_NAMES = 200_000;

/**
 * The leftovers for every report after the first: the same, but without the file lists if those are too long to repeat.
 */
export function forLaterReports(leftovers: Leftovers, reports: number): Leftovers {
  const names = leftovers.omissions.reduce((sum, { files = [] }) => sum + files.length, 0);
  if (names * reports <= MAX_REPEATED_NAMES) return leftovers;
  return { ...leftovers, omissions: leftovers.omissions.map(({ code, message }) => ({ code, message })), coverage: [] };
}

/**
 * Finds and explains the files that no finding accounts for. `accepted` is the sentence that lists what Sealcheck
 * takes, and `advice` holds sentences on where to get evidence.
 */
export async function accountForLeftovers(
  drop: Drop,
  examined: Required<Examination>,
  accepted: string,
  advice: readonly string[],
): Promise<Leftovers> {
  const taken = new Set(examined.findings.flatMap(({ files, covered }) => [...files, ...covered]));
  const isTaken = (file: EvidenceFile | undefined): boolean => !!file && (taken.has(file) || isTaken(file.container));
  const left = drop.files.filter((file) => !isTaken(file) && !drop.opened.has(file));
  const pages = new Set(examined.findings.flatMap((finding) => finding.pages));

  const candidates = new Set(drop.candidates);
  const findings: Finding[] = [];
  for (const file of left.filter((each) => !pages.has(each))) {
    const problem = drop.problems.get(file);
    if (problem instanceof SealcheckError) throw problem;
    if (!problem) continue;
    const reason = (candidates.has(file) && (await whyUnopened(file))) || problem;
    const message = `${quote(file.path)} cannot be read: ${reason.message}.`;
    findings.push(
      noEvidenceFinding([file], [unverified('intake.damaged', message, { text: `${remedyFor(reason)} ${accepted}` })]),
    );
  }
  const uncovered = left.filter((file) => pages.has(file) || !drop.problems.has(file));
  const ignored = drop.ignored.filter((file) => !taken.has(file));
  const omissions = ignored.length > 0 ? [omission('intake.ignored', 'Ignored as system files:', ignored)] : [];
  if (examined.findings.length + findings.length === 0) {
    const checks = await explainAll(uncovered, candidates, new Map(examined.remarks));
    const next = { text: [...advice, accepted].join(' '), action: 'add-files' } as const;
    findings.push(
      noEvidenceFinding(
        uncovered,
        checks.map((check) => ({ next, ...check })),
      ),
    );
    return { findings, omissions, coverage: [], uncovered: [] };
  }
  if (uncovered.length > 0) {
    const lead = `Nothing vouches for ${singularOrPlural(uncovered.length, 'this file', 'these files')}:`;
    omissions.push(omission(NOT_COVERED, lead, uncovered));
    const checks = await mapConcurrently(
      uncovered.filter((file) => candidates.has(file)),
      explainUnopened,
    );
    for (const { code, message, next } of checks.filter((check) => check !== undefined).slice(0, MAX_EXPLAINED_FILES)) {
      omissions.push({ code, message: `${message} ${next?.text ?? ''}` });
    }
  }
  const coverage = uncovered.map((file) => coverageRow(file, 'other', 'not-covered'));
  return { findings, omissions, coverage, uncovered: uncovered.map(({ path }) => path) };
}

function omission(code: CheckCode, lead: string, files: EvidenceFile[]): Omission {
  const paths = files.map(({ path }) => path);
  return { code, message: `${lead} ${quoteAll(paths)}.`, files: paths };
}

function noEvidenceFinding(files: EvidenceFile[], checks: Check[]): Finding {
  const notChecked: Omission[] = [
    { code: 'intake.nothing', message: 'Nothing was checked, as no evidence could be read.' },
  ];
  return newFinding({ format: 'unknown', title: 'No evidence found', files, checks, notChecked });
}

const MAX_EXPLAINED_FILES = 20;

async function explainAll(
  files: EvidenceFile[],
  candidates: ReadonlySet<EvidenceFile>,
  remarks: Map<EvidenceFile, Check>,
): Promise<Check[]> {
  if (files.length === 0) return [unverified('intake.empty', 'There is no file to check.')];
  const checks = await Promise.all(
    files
      .filter((file) => candidates.has(file))
      .slice(0, MAX_EXPLAINED_FILES)
      .map(async (file) => (await explainUnopened(file)) ?? remarks.get(file) ?? explain(file)),
  );
  if (files.length === 1 && checks.length === 1) return checks;
  const names = quoteAll(files.map(({ path }) => path));
  return [unverified('intake.unrecognised', `No evidence was found in ${names}.`), ...checks];
}

async function explainUnopened(file: EvidenceFile): Promise<Check | undefined> {
  const reason = await whyUnopened(file);
  if (!reason) return undefined;
  const message = `${quote(file.path)} cannot be read: ${reason.message}.`;
  return unverified('intake.unsupported', message, { text: reason.remedy, action: 'add-files' });
}

async function explain(file: EvidenceFile): Promise<Check> {
  const name = quote(file.path);
  if (file.size === 0) return unverified('intake.empty', `${name} is empty.`);
  if (await looksLikeTrustFile(file)) {
    return unverified('intake.key', `${name} is a key, not evidence.`, {
      text: 'To trust a public key, add it to your trusted keys (on the command line, --trust). Then add the evidence.',
      action: 'open-trust',
    });
  }
  if (archiveKind(file.head)) return unverified('intake.empty', `${name} is compressed, but holds no files to check.`);
  if (/^[{[]/.test(file.headText) && (await file.json()) === undefined) {
    return unverified('intake.damaged', `${name} starts as JSON, but is cut off, broken or too large to read.`);
  }
  return unverified('intake.unrecognised', `${name} is not a kind of evidence that Sealcheck knows.`);
}

/**
 * A sentence such as " 2 files are not covered.", with its leading space, to end a summary. Empty if there are none.
 */
export function notCoveredSentence({ length }: readonly string[]): string {
  return length > 0 ? ` ${count(length, 'file')} ${singularOrPlural(length, 'is', 'are')} not covered.` : '';
}
