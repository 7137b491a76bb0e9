import type { ReactNode } from 'react';
import { count, formatTime, inert } from '../../worker/bridge.ts';
import { VERDICTS } from '../result/verdicts.ts';
import { deleteFromHistory } from '../state/history.ts';
import type { HistoryEntry } from '../storage/history-database.ts';
import { Mark } from '../ui/Mark.tsx';
import { Prose } from '../ui/Prose.tsx';

const MAX_NAMES = 3;

export function EntryRow({
  entry,
  flags,
  onOpen,
}: {
  entry: HistoryEntry;
  flags: string[];
  onOpen: () => void;
}): ReactNode {
  const { id, checkedAt, verdict, summary, reportCount, signers } = entry;
  const names = [...new Set(signers.map(({ name }) => (name ? `“${name}”` : 'an unknown key')))];
  return (
    <li className="card entry" data-past-verdict={verdict}>
      <p className="signer-name">
        <Mark {...VERDICTS[verdict]} />{' '}
        <time className="quiet date" dateTime={checkedAt}>
          {formatTime(new Date(checkedAt))}
        </time>
      </p>
      <h3 id={`entry-${id}`}>{titleOf(entry)}</h3>
      <p>{reportCount > 1 ? `${count(reportCount)} pieces of evidence.` : <Prose text={inert(summary)} />}</p>
      {names.length > 0 && (
        <p className="quiet">
          {names.length > 1 ? 'Signers' : 'Signer'}: {inert(shortList(names))}
        </p>
      )}
      {flags.map((flag) => (
        <p key={flag} data-flag>
          <Mark icon="question" tone="unsure" word={`${flag} Check the files again.`} />
        </p>
      ))}
      <div className="buttons small">
        <button aria-describedby={`entry-${id}`} onClick={onOpen}>
          Open
        </button>
        <button aria-describedby={`entry-${id}`} onClick={() => void deleteFromHistory(id)}>
          Delete
        </button>
      </div>
    </li>
  );
}

/** The files and folders as they were dropped. */
export function titleOf({ files }: HistoryEntry): string {
  return inert(shortList([...new Set(files.map(({ path }) => path.replace(/\/.*/s, '/')))]));
}

function shortList(names: string[]): string {
  return (
    names.slice(0, MAX_NAMES).join(', ') +
    (names.length > MAX_NAMES ? ` and ${count(names.length - MAX_NAMES)} more` : '')
  );
}
