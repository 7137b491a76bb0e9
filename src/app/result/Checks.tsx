import type { ReactNode } from 'react';
import type { Check, CheckStatus } from '../../engine/index.ts';
import { count } from '../../worker/bridge.ts';
import { Mark, type Marking } from '../ui/Mark.tsx';
import { PhoneFold } from '../ui/PhoneFold.tsx';
import { Prose } from '../ui/Prose.tsx';

/** In the order shown: what went wrong comes first. */
const STATUSES: Record<CheckStatus, Marking> = {
  fail: { icon: 'cross', tone: 'bad', word: 'Failed' },
  denied: { icon: 'bar', tone: 'bad', word: 'Denied' },
  unverified: { icon: 'question', tone: 'unsure', word: 'Not confirmed' },
  pending: { icon: 'clock', tone: 'unsure', word: 'Pending' },
  missing: { icon: 'half', tone: 'unsure', word: 'Missing' },
  note: { icon: 'info', tone: 'plain', word: 'Note' },
  pass: { icon: 'tick', tone: 'good', word: 'Passed' },
};
const ORDER = Object.keys(STATUSES);

export function Checks({ checks }: { checks: Check[] }): ReactNode {
  const sorted = checks.toSorted((a, b) => ORDER.indexOf(a.status) - ORDER.indexOf(b.status));
  const passed = sorted.filter(({ status }) => status === 'pass');
  const others = sorted.filter(({ status }) => status !== 'pass');
  return (
    <section>
      <h3 className="label">Checks</h3>
      {others.length > 0 && <CheckList checks={others} />}
      {passed.length > 0 && (
        <PhoneFold label={<Mark {...STATUSES.pass} word={`${count(passed.length, 'check')} passed`} />}>
          <CheckList checks={passed} />
        </PhoneFold>
      )}
    </section>
  );
}

function CheckList({ checks }: { checks: Check[] }): ReactNode {
  return (
    <ul className="checks">
      {checks.map(({ code, status, message }, index) => (
        <li key={index} data-check={code} data-status={status}>
          <Mark {...STATUSES[status]} quiet />{' '}
          <span>
            <Prose text={message} />
          </span>
        </li>
      ))}
    </ul>
  );
}
