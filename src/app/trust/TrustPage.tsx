import { type ReactNode, useState } from 'react';
import type { TrustEntry } from '../../engine/index.ts';
import { ask, inert } from '../../worker/bridge.ts';
import { download } from '../browser/download.ts';
import { evidence } from '../state/evidence.ts';
import { PAGES } from '../state/route.ts';
import { addEntries, removeEntry, settings } from '../state/settings.ts';
import { useStore } from '../state/store.ts';
import { proposeTrust } from '../state/trust-proposal.ts';
import { FileButton } from '../ui/FileButton.tsx';
import { Notice } from '../ui/Notice.tsx';
import { AddTrust } from './AddTrust.tsx';
import { EntryCard } from './EntryCard.tsx';
import { KnownIssuers } from './KnownIssuers.tsx';

export function TrustPage(): ReactNode {
  const { entries, storage } = useStore(settings);
  const { additions } = useStore(evidence);
  const [removed, setRemoved] = useState<TrustEntry[]>([]);

  function remove(entry: TrustEntry): void {
    setRemoved([...removed.filter(({ id }) => id !== entry.id), entry]);
    void removeEntry(entry.id);
  }

  function undo(entry: TrustEntry): void {
    setRemoved(removed.filter((other) => other !== entry));
    void addEntries([entry]);
  }

  return (
    <>
      <h1>Trusted keys</h1>
      <p className="lead">
        Evidence is VERIFIED only under a key or certificate on this list. The list stays on this device.
      </p>
      {additions.length > 0 && (
        <p>
          <a href={PAGES.check}>Back to your result</a>
        </p>
      )}
      <AddTrust />
      <section>
        <div className="section-heading">
          <h2 className="label">Your list</h2>
          <div className="buttons small">
            <FileButton onFiles={proposeTrust}>Import a list</FileButton>
            <button
              disabled={entries.length === 0}
              onClick={() => void ask('exportTrust', entries).then((text) => download('sealcheck-trust.json', text))}
            >
              Export the list
            </button>
          </div>
        </div>
        {removed.map((entry) => (
          <Notice key={entry.id}>
            <span>Removed “{inert(entry.name)}”.</span>
            <button onClick={() => undo(entry)}>Undo</button>
          </Notice>
        ))}
        {entries.length === 0 && storage !== 'loading' && <p className="card quiet">You trust nothing yet.</p>}
        <ul className="entries">
          {entries.map((entry) => (
            <EntryCard key={entry.id} entry={entry} onRemove={() => remove(entry)} />
          ))}
        </ul>
        {entries.length > 0 && storage === 'evictable' && (
          <p className="hint">
            The browser may clear this list if space runs low or the app goes unused. Install the app, or export a copy.
          </p>
        )}
      </section>
      <KnownIssuers />
    </>
  );
}
