import { type ReactNode, Suspense, lazy } from 'react';
import { formatTime, inert } from '../../worker/bridge.ts';
import { scanning } from '../camera/scanning.ts';
import { history } from '../history/history.ts';
import { ResultView } from '../result/ResultView.tsx';
import { useShared } from '../state.ts';
import { Notice } from '../ui/Notice.tsx';
import { CheckOptions } from './CheckOptions.tsx';
import { EvidenceBar } from './EvidenceBar.tsx';
import { Running } from './Running.tsx';
import { Welcome } from './Welcome.tsx';
import { checkAgain, checking } from './checking.ts';
import { evidence } from './evidence.ts';

const Scanner = lazy(async () => ({ default: (await import('../camera/Scanner.tsx')).Scanner }));

export function CheckPage(): ReactNode {
  const { additions, sampleTrust, strict, at, remark } = useShared(evidence);
  const { outcome } = useShared(checking);
  const { problem } = useShared(history);
  const { active } = useShared(scanning);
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
          <span>Judged as of {formatTime(at)}, a time that you chose.</span>
          <button onClick={() => evidence.set({ at: undefined })}>Judge as of now</button>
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
