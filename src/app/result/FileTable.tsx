import { type ReactNode, useState } from 'react';
import type { CoveredFile } from '../../engine/index.ts';
import { count, unpack } from '../../worker/bridge.ts';
import type { ShownReport } from '../../worker/present.ts';
import { Mark, type Marking } from '../ui/Mark.tsx';
import { Pager } from '../ui/Pager.tsx';
import { PhoneFold } from '../ui/PhoneFold.tsx';
import { formatSize } from '../ui/format.ts';
import { usePainted } from '../ui/use-painted.ts';

const FIRST_ROWS = 10;

const STATUSES: Record<CoveredFile['status'], Marking> = {
  differs: { icon: 'cross', tone: 'bad', word: 'Changed' },
  unlisted: { icon: 'cross', tone: 'bad', word: 'Never signed' },
  'not-covered': { icon: 'question', tone: 'unsure', word: 'Not covered' },
  absent: { icon: 'bar', tone: 'plain', word: 'Not supplied' },
  unchecked: { icon: 'question', tone: 'unsure', word: 'Not checked' },
  match: { icon: 'tick', tone: 'good', word: 'Matching' },
};

export function FileTable({
  pages,
  tally,
}: {
  pages: ShownReport['filePages'];
  tally: ShownReport['fileTally'];
}): ReactNode {
  const [page, setPage] = useState(0);
  const [withHashes, setWithHashes] = useState(false);
  const painted = usePainted();
  const packed = pages[page];
  if (!packed) return null;
  const rows = unpack(packed).slice(0, painted ? undefined : FIRST_ROWS);
  const totals = Object.entries(STATUSES).flatMap(([status, { word }]) => {
    const total = tally[status as CoveredFile['status']];
    return total ? `${count(total)} ${word.toLowerCase()}` : [];
  });
  const matching = tally.match ?? 0;
  return (
    <PhoneFold
      label={<Mark {...STATUSES.match} word={`${count(matching, 'file')} matching`} />}
      when={totals.length === 1 && matching > 0}
    >
      <section className="files">
        <div className="section-heading">
          <h3 className="label">Files: {totals.join(', ')}</h3>
          <button className="link" onClick={() => setWithHashes(!withHashes)}>
            {withHashes ? 'Hide hashes' : 'Show hashes'}
          </button>
        </div>
        <table>
          <thead>
            <tr>
              <th>File</th>
              <th className="wide-only">Part</th>
              <th className="wide-only number">Size</th>
              <th>Result</th>
            </tr>
          </thead>
          <tbody>
            {rows.map(({ path, role, status, size, expected, actual }, index) => (
              <tr key={index} data-file-status={status}>
                <td>
                  {path.split(/(?<=\/)/).map((part, at) => (
                    <span key={at} className="path-part">
                      {part}
                    </span>
                  ))}
                  {withHashes && expected && <code className="hash">signed {expected}</code>}
                  {withHashes && actual && actual !== expected && <code className="hash">found {actual}</code>}
                </td>
                <td className="wide-only quiet">{role}</td>
                <td className="wide-only number quiet">{size !== undefined && formatSize(size)}</td>
                <td>
                  <Mark {...STATUSES[status]} />
                </td>
              </tr>
            ))}
          </tbody>
        </table>
        <p className="print-remainder quiet">The exported JSON lists the remaining files.</p>
        <Pager page={page} pages={pages.length} onChange={setPage} />
      </section>
    </PhoneFold>
  );
}
