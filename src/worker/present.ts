// Prepares a result for the page: strings made safe to show, the worst report first, and details packed in pieces that
// are unpacked only when shown. A result of any size then costs the main thread little.
import { unshared, utf8 } from '../engine/encoding/bytes.ts';
import { inert, inertCopy } from '../engine/encoding/inert.ts';
import type { CoveredFile, Report, Result, Verdict } from '../engine/index.ts';
import { uncoveredIn } from '../engine/pairing/leftovers.ts';
import { bySeverity } from '../engine/report/verdict.ts';

/** JSON in UTF-8. It crosses to the page without being copied. */
export type Packed<T> = ArrayBuffer & { readonly content?: T };

export type ReportDetail = Omit<Report, 'coverage'>;

export interface ShownReport extends Pick<Report, 'verdict' | 'title' | 'summary' | 'scope'> {
  /** The first of its files, which tells it from the other reports. */
  file: string | undefined;
  detail: Packed<ReportDetail>;
  filePages: Packed<CoveredFile[]>[];
  fileTally: Partial<Record<CoveredFile['status'], number>>;
}

export interface ShownResult extends Pick<Result, 'version' | 'evaluatedAt'> {
  verdict: Verdict;
  reports: ShownReport[];
  /** The sentence that names the files for which nothing vouches. It belongs beside the verdict. */
  uncovered: string | undefined;
  uncoveredCount: number;
  /** How many of those files are documents in which only a seal was checked. */
  documentCount: number;
}

const FILES_PER_PAGE = 50;
const MAX_NAMED_FILES = 12;
const STATUS_ORDER: CoveredFile['status'][] = ['differs', 'unlisted', 'not-covered', 'absent', 'unchecked', 'match'];

export function present(result: Result): ShownResult {
  const { verdict, version, evaluatedAt } = result;
  const reports = result.reports.toSorted((a, b) => bySeverity(a.verdict, b.verdict)).map(presentReport);
  const uncovered = uncoveredIn(result);
  const paths = new Set(uncovered?.files);
  const documents = new Set(
    result.reports.flatMap(({ scope, files }) => (scope === 'seal' ? files : [])).filter((path) => paths.has(path)),
  );
  const counts = { uncoveredCount: paths.size, documentCount: documents.size };
  return { verdict, version, evaluatedAt, reports, uncovered: uncovered && inert(uncovered.message), ...counts };
}

export function packedIn({ reports }: ShownResult): ArrayBuffer[] {
  return reports.flatMap(({ detail, filePages }) => [detail, ...filePages]);
}

function presentReport({ coverage, ...report }: Report): ShownReport {
  const pack = <T>(value: T): Packed<T> => unshared(utf8(JSON.stringify(inertCopy(value)))).buffer;
  const rows = STATUS_ORDER.flatMap((status) => coverage.filter((row) => row.status === status));
  const fileTally: ShownReport['fileTally'] = {};
  for (const { status } of rows) fileTally[status] = (fileTally[status] ?? 0) + 1;
  return {
    verdict: report.verdict,
    scope: report.scope,
    file: report.files[0] && inert(report.files[0]),
    title: inert(report.title),
    summary: inert(report.summary),
    detail: pack({
      ...report,
      files: report.files.slice(0, MAX_NAMED_FILES),
      notChecked: report.notChecked.map(({ code, message }) => ({ code, message })),
      claims: {},
    }),
    filePages: Array.from({ length: Math.ceil(rows.length / FILES_PER_PAGE) }, (_, page) =>
      pack(rows.slice(page * FILES_PER_PAGE, (page + 1) * FILES_PER_PAGE)),
    ),
    fileTally,
  };
}
