import { type ReactNode, useMemo } from 'react';
import type { Exhibit, SealExhibit, Verdict } from '../../engine/index.ts';
import { unpack } from '../../worker/bridge.ts';
import type { ShownReport } from '../../worker/present.ts';
import { isSampleKeyOutsideSample } from '../state/samples.ts';
import { PhoneFold } from '../ui/PhoneFold.tsx';
import { Prose } from '../ui/Prose.tsx';
import { Checks } from './Checks.tsx';
import { FileTable } from './FileTable.tsx';
import { NextStepView } from './NextStepView.tsx';
import { SampleNotice } from './SampleNotice.tsx';
import { Signers } from './Signers.tsx';
import { ExhibitView } from './exhibits/ExhibitView.tsx';
import { SealDrawing } from './exhibits/SealDrawing.tsx';

const MAX_DRAWN_SEALS = 2;

/** Under any other verdict, nothing is covered. */
const VERDICTS_WITH_COVERAGE: Verdict[] = ['VERIFIED', 'PARTIAL', 'DENIED'];
const SCOPES = {
  content: 'The signed statement, and the content that it refers to.',
  seal: 'The signed statement, but not all of the files that it refers to.',
};

function placeOf(exhibit: Exhibit): 'beside' | 'first' | 'drawn' | 'folded' {
  if (exhibit.kind === 'seal') return 'beside';
  if (exhibit.kind === 'fields' && exhibit.prominent) return 'first';
  return ['chain', 'proof', 'lineage'].includes(exhibit.kind) ? 'drawn' : 'folded';
}

function isRead({ ring, barcode }: SealExhibit): boolean {
  return ring === 'read' && barcode === 'read';
}

export function ReportView({ report, isPast }: { report: ShownReport; isPast: boolean }): ReactNode {
  const detail = useMemo(() => unpack(report.detail), [report]);
  const { format, title, files, verdict, scope, nextStep, signers, checks, notChecked, exhibits } = detail;
  const exhibitsAt = (place: ReturnType<typeof placeOf>): ReactNode[] =>
    exhibits
      .filter((exhibit) => placeOf(exhibit) === place)
      .map((exhibit, index) => <ExhibitView key={index} exhibit={exhibit} />);
  const [diagrams, details] = [exhibitsAt('drawn'), exhibitsAt('folded')];
  // Seals with an unread or differing channel come first, since only a few are drawn.
  const seals = exhibits
    .filter((exhibit) => exhibit.kind === 'seal')
    .toSorted((a, b) => Number(isRead(a)) - Number(isRead(b)));
  const isSample = !isPast && signers.some(isSampleKeyOutsideSample);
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
          <Signers signers={signers} canTrust={verdict !== 'INVALID' && !isSample} isPast={isPast} />
          {exhibitsAt('first')}
          {VERDICTS_WITH_COVERAGE.includes(verdict) && (
            <section>
              <h3 className="label">What is covered</h3>
              <p data-scope={scope}>{SCOPES[scope]}</p>
            </section>
          )}
        </div>
        {seals.length > 0 && (
          <PhoneFold label="Picture of the seal" when={seals.every(isRead)}>
            <div className="seals">
              {seals.slice(0, MAX_DRAWN_SEALS).map((seal, index) => (
                <SealDrawing key={index} seal={seal} />
              ))}
            </div>
          </PhoneFold>
        )}
      </div>
      {verdict === 'VERIFIED' && next}
      <Checks checks={checks} />
      {diagrams.length > 0 && <PhoneFold label="Diagrams">{diagrams}</PhoneFold>}
      <FileTable pages={report.filePages} tally={report.fileTally} />
      <section>
        <h3 className="label">Not checked</h3>
        <ul className="omissions">
          {notChecked.map(({ code, message }, index) => (
            <li key={index} data-omission={code}>
              <Prose text={message} />
            </li>
          ))}
        </ul>
      </section>
      {details.length > 0 && (
        <PhoneFold label="More details" when={details.length > 1}>
          <div className="folded-exhibits">{details}</div>
        </PhoneFold>
      )}
    </div>
  );
}
