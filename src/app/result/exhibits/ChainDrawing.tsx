import type { ReactNode } from 'react';
import type { ChainExhibit, ChainLink } from '../../../engine/index.ts';
import { Mark, type Marking } from '../../ui/Mark.tsx';
import { Prose } from '../../ui/Prose.tsx';
import { Fields } from './Fields.tsx';

const STATES: Record<ChainLink['status'], Marking> = {
  trusted: { icon: 'tick', tone: 'good', word: 'Trusted' },
  pass: { icon: 'tick', tone: 'good', word: 'Holds' },
  fail: { icon: 'cross', tone: 'bad', word: 'Fails' },
  unknown: { icon: 'question', tone: 'unsure', word: 'Not trusted' },
};

export function ChainDrawing({ chain: { title, links } }: { chain: ChainExhibit }): ReactNode {
  return (
    <section>
      <h3 className="label">{title}</h3>
      <ol className="chain">
        {links.map(({ name, status, remark, fields }, index) => (
          <li key={index} data-link={status}>
            <Mark {...STATES[status]} quiet />
            <details>
              <summary>
                {index > 0 && <span className="quiet">issued by </span>}
                <strong>{name}</strong>
                {remark && (
                  <span className="remark">
                    <Prose text={remark} />
                  </span>
                )}
              </summary>
              <Fields fields={fields} />
            </details>
          </li>
        ))}
      </ol>
    </section>
  );
}
