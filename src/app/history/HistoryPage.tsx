import { type ReactNode, useEffect, useState } from 'react';
import { count, inert, messageOf } from '../../worker/bridge.ts';
import { deleteFromHistory, history, setHistoryOn } from '../state/history.ts';
import { settings } from '../state/settings.ts';
import { useStore } from '../state/store.ts';
import { type HistoryEntry, MAX_ENTRIES, readEntries } from '../storage/history-database.ts';
import { Notice } from '../ui/Notice.tsx';
import { Pager } from '../ui/Pager.tsx';
import { EntryRow } from './EntryRow.tsx';
import { PastResult } from './PastResult.tsx';
import { exportEntries } from './export.ts';
import { flagsOf } from './flags.ts';
import { matches } from './search.ts';

const ENTRIES_PER_PAGE = 20;

export function HistoryPage(): ReactNode {
  const { on, changes, problem } = useStore(history);
  const { entries: trust, storage } = useStore(settings);
  const [entries, setEntries] = useState<HistoryEntry[]>();
  const [openId, setOpenId] = useState<number>();
  useEffect(() => void readEntries().then(setEntries, reportProblem('The history cannot be read')), [changes]);

  // Until the keys have been read, every one of them would seem to have been removed.
  const flagsFor = (entry: HistoryEntry): string[] => (storage === 'loading' ? [] : flagsOf(entry, trust).map(inert));
  const save = (some: HistoryEntry[], form: 'json' | 'csv'): void =>
    void exportEntries(some, trust, form).catch(reportProblem('Nothing was exported'));
  const open = entries?.find(({ id }) => id === openId);
  if (open) {
    return (
      <PastResult
        entry={open}
        flags={flagsFor(open)}
        onExport={(form) => save([open], form)}
        onClose={() => setOpenId(undefined)}
      />
    );
  }
  return (
    <>
      <h1>History</h1>
      <p className="lead">A record of what you have checked. It stays on this device.</p>
      {problem && (
        <Notice tone="warning" code="history">
          {inert(problem)}
        </Notice>
      )}
      <div className="card form">
        <label className="tick-box">
          <input type="checkbox" checked={on} onChange={({ target }) => void setHistoryOn(target.checked)} />
          <span>
            Keep a history of my checks
            <span className="hint block">
              It keeps the time, the files’ names and hashes, the verdict and the report, but never the files. Past{' '}
              {count(MAX_ENTRIES)} checks, the oldest go. Anyone who uses this browser can read it.
            </span>
          </span>
        </label>
      </div>
      {entries?.length === 0 && (
        <p className="quiet">{on ? 'Your next check will appear here.' : 'Nothing is kept.'}</p>
      )}
      {entries && entries.length > 0 && (
        <EntryList entries={entries} flagsFor={flagsFor} onOpen={setOpenId} onExport={save} />
      )}
    </>
  );
}

function reportProblem(what: string): (error: unknown) => void {
  return (error) => history.set({ problem: `${what}. ${messageOf(error)}` });
}

interface ListProps {
  entries: HistoryEntry[];
  flagsFor: (entry: HistoryEntry) => string[];
  onOpen: (id: number) => void;
  onExport: (entries: HistoryEntry[], form: 'json' | 'csv') => void;
}

function EntryList({ entries, flagsFor, onOpen, onExport }: ListProps): ReactNode {
  const [query, setQuery] = useState('');
  const [wantedPage, setPage] = useState(0);
  const [isConfirming, setConfirming] = useState(false);
  const found = query.trim() ? entries.filter((entry) => matches(entry, flagsFor(entry), query)) : entries;
  const flagged = found.filter((entry) => flagsFor(entry).length > 0).length;
  const pages = Math.ceil(found.length / ENTRIES_PER_PAGE);
  const page = Math.max(0, Math.min(wantedPage, pages - 1));
  return (
    <section className="form">
      <label>
        Search
        <input
          type="search"
          value={query}
          placeholder="Name, hash, signer, verdict or date"
          autoComplete="off"
          onChange={({ target }) => {
            setQuery(target.value);
            setPage(0);
          }}
        />
      </label>
      <div className="section-heading">
        <h2 className="label" aria-live="polite">
          {found === entries ? '' : `${count(found.length)} of `}
          {count(entries.length, 'check')}
          {flagged > 0 && `, ${count(flagged)} flagged`}
        </h2>
        <div className="buttons small">
          {(['csv', 'json'] as const).map((form) => (
            <button key={form} disabled={found.length === 0} onClick={() => onExport(found, form)}>
              Export as {form.toUpperCase()}
            </button>
          ))}
          <button onClick={() => setConfirming(true)}>Delete all</button>
        </div>
      </div>
      {isConfirming && (
        <Notice tone="warning" code="delete-history">
          <span>Delete the whole history, {count(entries.length, 'check')}? This cannot be undone.</span>
          <button onClick={() => void deleteFromHistory()}>Delete them</button>
          <button autoFocus onClick={() => setConfirming(false)}>
            Keep them
          </button>
        </Notice>
      )}
      <ul className="entries">
        {found.slice(page * ENTRIES_PER_PAGE, (page + 1) * ENTRIES_PER_PAGE).map((entry) => (
          <EntryRow key={entry.id} entry={entry} flags={flagsFor(entry)} onOpen={() => onOpen(entry.id)} />
        ))}
      </ul>
      <Pager page={page} pages={pages} onChange={setPage} />
    </section>
  );
}
