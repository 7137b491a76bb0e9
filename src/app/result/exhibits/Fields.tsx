import type { ReactNode } from 'react';
import type { Field } from '../../../engine/index.ts';
import { count } from '../../../worker/bridge.ts';
import { Prose } from '../../ui/Prose.tsx';

const MAX_FIELDS = 200;

export function Fields({ fields }: { fields: Field[] }): ReactNode {
  return (
    <>
      <dl className="fields">
        {fields.slice(0, MAX_FIELDS).map(({ label, value }, index) => (
          <div key={index}>
            <dt>{label}</dt>
            <dd>
              <Prose text={value} />
            </dd>
          </div>
        ))}
      </dl>
      {fields.length > MAX_FIELDS && (
        <p className="quiet">The exported JSON holds {count(fields.length - MAX_FIELDS)} more.</p>
      )}
    </>
  );
}
