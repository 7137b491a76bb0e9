import { type ReactNode, Suspense, lazy } from 'react';
import { formatTime, inert } from '../../worker/bridge.ts';
import { ResultView } from '../result/ResultView.tsx';
import { checkAgain, checking } from '../state/checking.ts';
import { evidence } from '../state/evidence.ts';
import { history } from '../state/history.ts';
import { scanning } from '../state/scanning.ts';
import { useStore } from '../state/store.ts';
import { Notice } from '../ui/Notice.tsx';
import { Prose } from '../ui/Prose.tsx';
import { CheckOptions } from './CheckOptions.tsx';
import { EvidenceBar } from './EvidenceBar.tsx';
import { Running } from './Running.tsx';
import { Welcome } from './Welcome.tsx';

const Scanner = lazy(async () => ({ default: (await import('../camera/Scanner.tsx')).Scanner }));

export function CheckPage(): ReactNode {
  const { additions, sampleTrust, strict, at, remark } = useStore(evidence);
  const { outcome } = useStore(checking);
  const { problem } = useStore(history);
  const { active } = useStore(scanning);
  if (active) {
    return (
      <Suspense>
        <Scanner />
      </Suspense>
    );
  }
  return (
    <>
      {additions.length > 0 && <EvidenceBar additions={additions} strict={strict} />}
      {remark && <Notice tone="warning">{remark}</Notice>}
      {problem && outcome.status === 'done' && (
        <Notice tone="warning" code="history">
          {inert(problem)}
        </Notice>
      )}
      {sampleTrust && (
        <Notice code="sample">This is a sample. Its key is trusted for the samples alone, never for your files.</Notice>
      )}
      {at && (
        <Notice tone="warning" code="chosen-time">
          <span>
            Checked as of <Prose text={formatTime(at)} />, a date that you chose.
          </span>
          <button onClick={() => evidence.set({ at: undefined })}>Check as of now</button>
        </Notice>
      )}
      {outcome.status === 'idle' && <Welcome />}
      {outcome.status === 'running' && <Running progress={outcome.progress} />}
      {outcome.status === 'cancelled' && <NoVerdict reason="You cancelled the check." />}
      {outcome.status === 'failed' && <NoVerdict reason={outcome.message} needsReload={outcome.needsReload} />}
      {outcome.status === 'done' && <ResultView result={outcome.result} />}
      {outcome.status === 'done' && <CheckOptions />}
    </>
  );
}

function NoVerdict({ reason, needsReload }: { reason: string; needsReload?: boolean }): ReactNode {
  return (
    <section className="card" role="alert" data-notice="no-verdict">
      <h1>No verdict</h1>
      <p>{reason}</p>
      <div className="buttons">
        {needsReload && (
          <button className="primary" onClick={() => location.reload()}>
            Reload
          </button>
        )}
        <button onClick={checkAgain}>Try again</button>
      </div>
    </section>
  );
}
