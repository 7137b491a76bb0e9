import { type ReactNode, useMemo } from 'react';
import type { Exhibit, Verdict } from '../../engine/index.ts';
import { unpack } from '../../worker/bridge.ts';
import type { ShownReport } from '../../worker/present.ts';
import { isStraySample } from '../check/samples.ts';
import { Checks } from './Checks.tsx';
import { FileTable } from './FileTable.tsx';
import { NextStepView } from './NextStepView.tsx';
import { SampleNotice } from './SampleNotice.tsx';
import { Signers } from './Signers.tsx';
import { ExhibitView } from './exhibits/ExhibitView.tsx';
import { SealDrawing } from './exhibits/SealDrawing.tsx';

const MAX_DRAWN_SEALS = 2;

/** Under any other verdict, nothing is covered. */
const VOUCHED: Verdict[] = ['VERIFIED', 'PARTIAL', 'DENIED'];
const SCOPES = {
  content: 'The signed statement, and the content that it stands for.',
  seal: 'The signed statement, but not all of the files that it stands for.',
};

function placeOf(exhibit: Exhibit): 'beside' | 'first' | 'drawn' | 'folded' {
  if (exhibit.kind === 'seal') return 'beside';
  if (exhibit.kind === 'fields' && exhibit.prominent) return 'first';
  return ['chain', 'proof', 'lineage'].includes(exhibit.kind) ? 'drawn' : 'folded';
}

export function ReportView({ report, isPast }: { report: ShownReport; isPast: boolean }): ReactNode {
  const detail = useMemo(() => unpack(report.detail), [report]);
  const { format, title, files, verdict, scope, nextStep, signers, checks, notChecked, exhibits } = detail;
  const at = (place: ReturnType<typeof placeOf>): ReactNode[] =>
    exhibits
      .filter((exhibit) => placeOf(exhibit) === place)
      .map((exhibit, index) => <ExhibitView key={index} exhibit={exhibit} />);
  // A failed picture is the one to see.
  const seals = exhibits
    .filter((exhibit) => exhibit.kind === 'seal')
    .toSorted(
      (a, b) => Number(a.ring === 'read' && a.barcode === 'read') - Number(b.ring === 'read' && b.barcode === 'read'),
    );
  const isSample = !isPast && signers.some(isStraySample);
  const next = nextStep && !isSample && !isPast && <NextStepView step={nextStep} report={detail} />;

  if (format === 'unknown') {
    return (
      <div className="card report">
        {next}
        {checks.length > 1 && <Checks checks={checks} />}
      </div>
    );
  }
  return (
    <div className="card report">
      {isSample && <SampleNotice />}
      {verdict !== 'VERIFIED' && next}
      <div className="overview">
        <div>
          <h2>{title}</h2>
          <p className="quiet">{files.map((path) => path.slice(path.lastIndexOf('/') + 1)).join(', ')}</p>
          <Signers signers={signers} offering={verdict !== 'INVALID' && !isSample} isPast={isPast} />
          {at('first')}
          {VOUCHED.includes(verdict) && (
            <section>
              <h3 className="label">What is covered</h3>
              <p data-scope={scope}>{SCOPES[scope]}</p>
            </section>
          )}
        </div>
        {seals.length > 0 && (
          <div className="seals">
            {seals.slice(0, MAX_DRAWN_SEALS).map((seal, index) => (
              <SealDrawing key={index} seal={seal} />
            ))}
          </div>
        )}
      </div>
      {verdict === 'VERIFIED' && next}
      <Checks checks={checks} />
      {at('drawn')}
      <FileTable pages={report.filePages} tally={report.fileTally} />
      <section>
        <h3 className="label">Not checked</h3>
        <ul className="omissions">
          {notChecked.map(({ code, message }, index) => (
            <li key={index} data-omission={code}>
              {message}
            </li>
          ))}
        </ul>
      </section>
      <div className="folded-exhibits">{at('folded')}</div>
    </div>
  );
}
