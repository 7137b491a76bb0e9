import type { ReactNode } from 'react';
import { adviceOn, summaryOf } from '../result/verdicts.ts';
import { checking } from '../state/checking.ts';
import { useStore } from '../state/store.ts';

/** Announces the verdict to screen readers. Always rendered, since a live region must exist before its text changes. */
export function Announcer(): ReactNode {
  const { outcome } = useStore(checking);
  return (
    <p className="visually-hidden" role="status">
      {outcome.status === 'done' &&
        `${outcome.result.verdict}. ${adviceOn(outcome.result)}. ${summaryOf(outcome.result)} ${outcome.result.uncovered ?? ''}`}
    </p>
  );
}
