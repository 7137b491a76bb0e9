import { type ReactNode, useDeferredValue, useEffect, useRef } from 'react';
import { type CheckResult, agree, formatTime, inert } from '../../worker/bridge.ts';
import type { ShownResult } from '../../worker/present.ts';
import { evidence } from '../check/evidence.ts';
import { useShared } from '../state.ts';
import { choices } from '../storage/choices.ts';
import { Icon } from '../ui/Icon.tsx';
import { Mark } from '../ui/Mark.tsx';
import { ExportButton } from './ExportButton.tsx';
import { Reports } from './Reports.tsx';
import { VERDICTS, adviceOn, summaryOf } from './verdicts.ts';

export function ResultView({ result }: { result: CheckResult }): ReactNode {
  const { policy } = useShared(choices);
  const { sampleTrust } = useShared(evidence);
  // The verdict is drawn at once, and the rest in short tasks.
  const detailed = useDeferredValue(true, false);
  return (
    <article className={result.verdict === 'VERIFIED' ? 'result verified' : 'result'}>
      <Banner result={result} />
      {detailed && <Reports reports={result.reports} />}
      <div className="colophon">
        <p className="quiet">
          Checked on this device by Sealcheck {result.version}, as of {formatTime(new Date(result.evaluatedAt))}
          {policy && !sampleTrust && `, under the policy “${inert(policy.path)}”`}.
        </p>
        <div className="buttons small">
          <ExportButton result={result} form="json" />
          <ExportButton result={result} form="csv" />
          <button onClick={() => print()}>Print</button>
        </div>
      </div>
    </article>
  );
}

function Banner({ result }: { result: ShownResult }): ReactNode {
  const { word, icon, tone } = VERDICTS[result.verdict];
  const heading = useRef<HTMLHeadingElement>(null);
  // The control that led here is gone, so the keyboard and the view go on from the verdict.
  useEffect(() => {
    // Done at once, this would force a layout inside the task that drew the banner.
    const frame = requestAnimationFrame(() => {
      if (document.activeElement === document.body) heading.current?.focus({ preventScroll: true });
      scrollTo(0, 0);
    });
    return () => cancelAnimationFrame(frame);
  }, []);
  // People look at a document, and would take a green banner for a verdict on what it says.
  const isInDocument = result.verdict === 'VERIFIED' && result.documentCount > 0;
  return (
    <header className="banners" data-verdict={result.verdict}>
      <div className={`banner ${tone}`}>
        <Icon name={icon} />
        <h1 ref={heading} tabIndex={-1}>
          {word} <span>{adviceOn(result)}</span>
        </h1>
        <p>{summaryOf(result)}</p>
        {result.uncovered && !isInDocument && (
          <p className="caveat">
            <Mark icon="question" tone="unsure" word={result.uncovered} />
          </p>
        )}
      </div>
      {isInDocument && (
        <div className="banner unsure" data-notice="document-not-covered">
          <Icon name="question" />
          <h2>
            NOT COVERED{' '}
            <span>
              {agree(result.documentCount, 'The document itself was', 'The documents themselves were')} not checked
            </span>
          </h2>
          <p>A genuine seal can be copied onto any page. {result.uncovered}</p>
        </div>
      )}
    </header>
  );
}
