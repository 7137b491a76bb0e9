// What the history keeps of a check: its findings, and nothing of the files but their names, sizes and hashes.
import { toIsoSeconds } from '../engine/encoding/time.ts';
import type { Exhibit, Report, Result, TrustEntry, Verdict } from '../engine/index.ts';
import { CSV_COLUMNS, csvRowOf, writeCsv } from '../engine/report/csv.ts';
import { bySeverity } from '../engine/report/verdict.ts';

export interface PastFile {
  path: string;
  size: number;
  /** Absent where the file could no longer be read. */
  sha256?: string | undefined;
}

/** A row of the history's list. The result itself is stored apart, and is read only when it is opened. */
export interface PastCheck {
  /** When it was checked, in ISO 8601. */
  checkedAt: string;
  verdict: Verdict;
  summary: string;
  files: PastFile[];
  /** The total numbers of files and reports, which may be more than were kept. */
  fileCount: number;
  reportCount: number;
  signers: { name: string | undefined; fingerprint: string | undefined }[];
  /** The trusted entries on which the result rested, as they were then. */
  restedOn: Omit<TrustEntry, 'data'>[];
  /** The fingerprints that the result depends on. A trust entry added later for one of them can limit that trust. */
  fingerprints: string[];
}

export const MAX_PAST_FILES = 1000;
const MAX_RESULT_CHARACTERS = 4e6;
const MAX_ROWS = 200;

export function toPastCheck(
  whole: Result,
  files: PastFile[],
  fileCount: number,
  trust: readonly TrustEntry[],
): { check: PastCheck; result: string } {
  const reports = whole.reports.toSorted((a, b) => bySeverity(a.verdict, b.verdict));
  const signers = reports.flatMap((report) => report.signers);
  const fingerprints = new Set(signers.flatMap(({ restsOn = [] }) => restsOn));
  const check: PastCheck = {
    checkedAt: new Date().toISOString(),
    verdict: whole.verdict,
    summary: reports[0]?.summary ?? '',
    files,
    fileCount,
    reportCount: reports.length,
    signers: [...new Map(signers.map(({ name, fingerprint }) => [fingerprint, { name, fingerprint }])).values()],
    restedOn: trust
      .filter(({ fingerprint }) => fingerprints.has(fingerprint))
      .map((entry) => ({ ...entry, data: undefined })),
    fingerprints: [...fingerprints],
  };
  let length = 0;
  const kept = reports
    .map(withoutContent)
    .filter((report, index) => (length += JSON.stringify(report).length) <= MAX_RESULT_CHARACTERS || index === 0);
  return { check, result: JSON.stringify({ ...whole, reports: kept }) };
}

/** One row for each report of each check. `flag` says what has happened to its keys since. */
export function historyCsv(entries: readonly { checkedAt: string; flag: string; result: string }[]): string {
  const rows = entries.flatMap(({ checkedAt, flag, result }) =>
    (JSON.parse(result) as Result).reports.map((report) => [
      toIsoSeconds(new Date(checkedAt)),
      ...csvRowOf(report),
      flag,
    ]),
  );
  return writeCsv([['checked', ...CSV_COLUMNS, 'flag'], ...rows]);
}

function withoutContent(report: Report): Report {
  const { signers, files, coverage, notChecked, exhibits } = report;
  const isTroubled = (status: string): number => Number(status !== 'match');
  return {
    ...report,
    files: files.slice(0, MAX_ROWS),
    signers: signers.map((signer) => ({ ...signer, offer: undefined })),
    notChecked: notChecked.map(({ code, message }) => ({ code, message })),
    claims: {},
    coverage: coverage.toSorted((a, b) => isTroubled(b.status) - isTroubled(a.status)).slice(0, MAX_ROWS),
    exhibits: exhibits.flatMap(keptExhibit),
  };
}

/** Drops payloads, tables, raw fields and pictures, because they are file content, which the history must not keep. */
function keptExhibit(exhibit: Exhibit): Exhibit[] {
  if (exhibit.kind === 'seal') return [{ ...exhibit, crop: undefined }];
  if (exhibit.kind === 'fields') return exhibit.prominent ? [exhibit] : [];
  return exhibit.kind === 'bytes' || exhibit.kind === 'table' ? [] : [exhibit];
}
