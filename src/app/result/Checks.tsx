import type { ReactNode } from 'react';
import type { Check, CheckStatus } from '../../engine/index.ts';
import { Mark, type Marking } from '../ui/Mark.tsx';

/** In the order shown: what went wrong comes first. */
const STATUSES: Record<CheckStatus, Marking> = {
  fail: { icon: 'cross', tone: 'bad', word: 'Failed' },
  denied: { icon: 'bar', tone: 'bad', word: 'Denied' },
  unverified: { icon: 'question', tone: 'unsure', word: 'Not confirmed' },
  pending: { icon: 'clock', tone: 'unsure', word: 'Pending' },
  missing: { icon: 'half', tone: 'unsure', word: 'Missing' },
  pass: { icon: 'tick', tone: 'good', word: 'Passed' },
  note: { icon: 'info', tone: 'plain', word: 'Note' },
};
const ORDER = Object.keys(STATUSES);

export function Checks({ checks }: { checks: Check[] }): ReactNode {
  const sorted = checks.toSorted((a, b) => ORDER.indexOf(a.status) - ORDER.indexOf(b.status));
  return (
    <section>
      <h3 className="label">Checks</h3>
      <ul className="checks">
        {sorted.map(({ code, status, message }, index) => (
          <li key={index} data-check={code} data-status={status}>
            <Mark {...STATUSES[status]} quiet /> <span>{message}</span>
          </li>
        ))}
      </ul>
    </section>
  );
}
