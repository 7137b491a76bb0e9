import { type ReactNode, useState } from 'react';
import type { ShownReport } from '../../worker/present.ts';
import { Mark } from '../ui/Mark.tsx';
import { Pager } from '../ui/Pager.tsx';
import { Prose } from '../ui/Prose.tsx';
import { ReportView } from './ReportView.tsx';
import { VERDICTS, summaryWithFile } from './verdicts.ts';

const REPORTS_PER_PAGE = 20;

/** `isPast` marks reports from the history. They are never green, and have no action buttons. */
export function Reports({ reports, isPast = false }: { reports: ShownReport[]; isPast?: boolean }): ReactNode {
  const [page, setPage] = useState(0);
  const [only, second] = reports;
  if (only && !second) return <ReportView report={only} isPast={isPast} />;
  const first = page * REPORTS_PER_PAGE;
  return (
    <>
      {reports.slice(first, first + REPORTS_PER_PAGE).map((report, index) => (
        <FoldedReport key={first + index} report={report} startsOpen={first + index === 0} isPast={isPast} />
      ))}
      <Pager page={page} pages={Math.ceil(reports.length / REPORTS_PER_PAGE)} onChange={setPage} />
    </>
  );
}

function FoldedReport({
  report,
  startsOpen,
  isPast,
}: {
  report: ShownReport;
  startsOpen: boolean;
  isPast: boolean;
}): ReactNode {
  const [open, setOpen] = useState(startsOpen);
  return (
    <details
      className={report.verdict === 'VERIFIED' && !isPast ? 'folded-report verified' : 'folded-report'}
      data-report-verdict={report.verdict}
      open={open}
      onToggle={({ currentTarget }) => setOpen(currentTarget.open)}
    >
      <summary>
        <Mark {...VERDICTS[report.verdict]} /> <strong>{report.title}</strong>{' '}
        <span className="quiet">
          <Prose text={summaryWithFile(report)} />
        </span>
      </summary>
      {open && <ReportView report={report} isPast={isPast} />}
    </details>
  );
}
