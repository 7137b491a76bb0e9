import { type ReactNode, useDeferredValue, useEffect, useRef } from 'react';
import { type CheckResult, formatTime, inert, singularOrPlural } from '../../worker/bridge.ts';
import type { ShownResult } from '../../worker/present.ts';
import { evidence } from '../state/evidence.ts';
import { settings } from '../state/settings.ts';
import { useStore } from '../state/store.ts';
import { Icon } from '../ui/Icon.tsx';
import { Mark } from '../ui/Mark.tsx';
import { Prose } from '../ui/Prose.tsx';
import { ExportButton } from './ExportButton.tsx';
import { Reports } from './Reports.tsx';
import { VERDICTS, adviceOn, summaryOf } from './verdicts.ts';

export function ResultView({ result }: { result: CheckResult }): ReactNode {
  const { policy } = useStore(settings);
  const { sampleTrust } = useStore(evidence);
  // The verdict is drawn at once, and the rest in short tasks.
  const detailed = useDeferredValue(true, false);
  return (
    <article className={result.verdict === 'VERIFIED' ? 'result verified' : 'result'}>
      <Banner result={result} />
      {detailed && <Reports reports={result.reports} />}
      <div className="colophon">
        <p className="quiet">
          Checked on this device by Sealcheck {result.version}, as of{' '}
          <Prose text={formatTime(new Date(result.evaluatedAt))} />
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
  // Move the focus and the view to the verdict, since the control that had the focus is gone.
  useEffect(() => {
    // Done at once, this would force a layout inside the task that drew the banner.
    const frame = requestAnimationFrame(() => {
      if (document.activeElement === document.body) heading.current?.focus({ preventScroll: true });
      scrollTo(0, 0);
    });
    return () => cancelAnimationFrame(frame);
  }, []);
  // A seal in a document gets a second banner, or readers would take the green one as a verdict on the document.
  const isInDocument = result.verdict === 'VERIFIED' && result.documentCount > 0;
  return (
    <header className="banners" data-verdict={result.verdict}>
      <div className={`banner ${tone}`}>
        <Icon name={icon} />
        <h1 ref={heading} tabIndex={-1}>
          {word} <span>{adviceOn(result)}</span>
        </h1>
        <p>
          <Prose text={summaryOf(result)} />
        </p>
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
              {singularOrPlural(result.documentCount, 'The document itself was', 'The documents themselves were')} not
              checked
            </span>
          </h2>
          <p>A genuine seal can be copied onto any page. {result.uncovered}</p>
        </div>
      )}
    </header>
  );
}
