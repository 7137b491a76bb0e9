import { type ReactNode, useEffect, useState } from 'react';
import { ask } from '../../worker/bridge.ts';
import type { AnswerOf } from '../../worker/protocol.ts';
import { addEntries, settings } from '../state/settings.ts';
import { useStore } from '../state/store.ts';
import { Fingerprint } from '../ui/Fingerprint.tsx';

export function KnownIssuers(): ReactNode {
  const [issuers, setIssuers] = useState<AnswerOf<'knownIssuers'>>([]);
  const kept = useStore(settings).entries;
  useEffect(() => {
    ask('knownIssuers', undefined).then(setIssuers, () => undefined);
  }, []);
  const offered = issuers.filter(({ entries }) => !entries.every((entry) => kept.some(({ id }) => id === entry.id)));
  if (offered.length === 0) return null;
  return (
    <section>
      <h2 className="label">Known issuers, not trusted unless you say so</h2>
      <ul className="entries">
        {offered.map(({ id, name, source, entries }) => (
          <li key={id} className="card entry">
            <h3>{name}</h3>
            <p className="quiet">Source: {source}</p>
            {[...new Set(entries.map(({ fingerprint }) => fingerprint))].map((fingerprint) => (
              <Fingerprint key={fingerprint} value={fingerprint} />
            ))}
            <div className="buttons small">
              <button onClick={() => void addEntries(entries)}>Trust {name}</button>
            </div>
          </li>
        ))}
      </ul>
    </section>
  );
}
