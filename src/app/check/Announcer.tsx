import type { ReactNode } from 'react';
import { adviceOn, summaryOf } from '../result/verdicts.ts';
import { useShared } from '../state.ts';
import { checking } from './checking.ts';

/** Speaks the verdict. A live region must be in the page before its text changes, so this one always is. */
export function Announcer(): ReactNode {
  const { outcome } = useShared(checking);
  return (
    <p className="visually-hidden" role="status">
      {outcome.status === 'done' &&
        `${outcome.result.verdict}. ${adviceOn(outcome.result)}. ${summaryOf(outcome.result)} ${outcome.result.uncovered ?? ''}`}
    </p>
  );
}
