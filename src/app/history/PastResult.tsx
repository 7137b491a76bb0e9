import { type ReactNode, useEffect, useRef, useState } from 'react';
import { ask, count, formatTime, inert, messageOf } from '../../worker/bridge.ts';
import type { ShownResult } from '../../worker/present.ts';
import { Reports } from '../result/Reports.tsx';
import { ExhibitView } from '../result/exhibits/ExhibitView.tsx';
import { summaryOf } from '../result/verdicts.ts';
import { deleteFromHistory } from '../state/history.ts';
import { type HistoryEntry, readResult } from '../storage/history-database.ts';
import { Icon } from '../ui/Icon.tsx';
import { Notice } from '../ui/Notice.tsx';
import { Prose } from '../ui/Prose.tsx';
import { formatSize } from '../ui/format.ts';
import { titleOf } from './EntryRow.tsx';

interface Props {
  entry: HistoryEntry;
  flags: string[];
  onExport: (form: 'json' | 'csv') => void;
  onClose: () => void;
}

/** It is never green, and has no `data-verdict`: only a check of the files themselves gives a verdict to rely on. */
export function PastResult({ entry, flags, onExport, onClose }: Props): ReactNode {
  const { id, checkedAt, verdict, files, fileCount, reportCount } = entry;
  const [shown, setShown] = useState<ShownResult | Error>();
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => {
    heading.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
    readResult(id)
      .then((result) => ask('presentPast', result ?? ''))
      .then(setShown, (error: unknown) => setShown(new Error(messageOf(error))));
  }, [id]);
  const result = shown instanceof Error ? undefined : shown;
  const rows = files.map(({ path, size, sha256 = 'not read' }) => [inert(path), `${sha256} (${formatSize(size)})`]);
  const kept = files.length < fileCount ? `, the first ${count(files.length)} of ${count(fileCount)}` : '';

  return (
    <article className="result" data-past-verdict={verdict}>
      <div className="buttons small">
        <button onClick={onClose}>Back to the history</button>
      </div>
      <header className="banner plain">
        <Icon name="clock" />
        <h1 ref={heading} tabIndex={-1}>
          PAST RESULT{' '}
          <span>
            {verdict} on <Prose text={formatTime(new Date(checkedAt))} />
          </span>
        </h1>
        <p>
          <strong>{titleOf(entry)}</strong>: {result && <Prose text={summaryOf(result)} />}
        </p>
        <p className="caveat">Nothing was checked again. The files, and your keys, may have changed since.</p>
      </header>
      {flags.map((flag) => (
        <Notice key={flag} tone="warning" code="history-flag">
          {flag} Check the files again.
        </Notice>
      ))}
      {shown instanceof Error && <Notice tone="warning">Its report cannot be shown. {inert(shown.message)}</Notice>}
      {result && <Reports reports={result.reports} isPast />}
      {result && result.reports.length < reportCount && (
        <Notice>
          Only the worst {count(result.reports.length)} of its {count(reportCount, 'report')} were kept.
        </Notice>
      )}
      <div className="card">
        <ExhibitView
          exhibit={{
            kind: 'table',
            title: `The files that you added${kept}`,
            signed: true,
            columns: ['File', 'SHA-256'],
            rows,
          }}
        />
      </div>
      <div className="colophon">
        <p className="quiet">
          {result && (
            <Prose
              text={`Checked by Sealcheck ${result.version}, as of ${formatTime(new Date(result.evaluatedAt))}.`}
            />
          )}
        </p>
        <div className="buttons small">
          <button onClick={() => onExport('json')}>Export as JSON</button>
          <button onClick={() => onExport('csv')}>Export as CSV</button>
          <button onClick={() => void deleteFromHistory(id)}>Delete</button>
        </div>
      </div>
    </article>
  );
}
