// One row for each report, for a spreadsheet.
import { inert } from '../encoding/inert.ts';
import type { Report } from './result.ts';

export const CSV_COLUMNS = ['verdict', 'files', 'format', 'signer', 'fingerprint', 'date', 'summary'];

/** A spreadsheet treats a cell that starts with one of these as a formula. In some locales `;` also starts a cell. */
const FORMULA_START = /(?<=(?:^|[,;])[\s"]*)(?=[=+@\-＝＋＠－])/g;

/** A header and a row for each report, as `verify --csv` prints them. */
export function toCsv({ reports }: { reports: readonly Report[] }): string {
  return writeCsv([CSV_COLUMNS, ...reports.map(csvRowOf)]);
}

export function csvRowOf({ verdict, files, format, signers, issuedAt = '', summary }: Report): string[] {
  const issuers = signers.filter(({ role }) => role === 'issuer');
  const signing = issuers.length > 0 ? issuers : signers.filter(({ role }) => role === 'log');
  // Show only the user's own name for a key. The name that the evidence claims would look confirmed here.
  const names = signing.map(({ name, standing }) =>
    standing === 'trusted' ? (name ?? '') : `${name ?? 'unknown'} (not trusted)`,
  );
  const fingerprints = signing.flatMap(({ fingerprint }) => fingerprint ?? []);
  // Excel reads a CSV in the local code page, and would garble typographic quotation marks.
  const plainSummary = summary.replace(/[“”]/g, '"').replaceAll('’', "'");
  return [verdict, files.join(' | '), format, names.join(' | '), fingerprints.join(' | '), issuedAt, plainSummary];
}

export function writeCsv(rows: readonly (readonly string[])[]): string {
  return rows.map((row) => `${row.map(cellOf).join(',')}\n`).join('');
}

function cellOf(text: string): string {
  const safe = inert(text).replace(FORMULA_START, "'");
  return /[",;]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}
