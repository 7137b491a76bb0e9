import { type ReactNode, type SyntheticEvent, useState } from 'react';
import type { TrustEntry } from '../../engine/index.ts';
import { inert } from '../../worker/bridge.ts';
import { editEntry } from '../state/settings.ts';
import { textOf } from '../ui/format.ts';
import { EntryFacts, ROLE_WORDS } from './EntryFacts.tsx';

export function EntryCard({ entry, onRemove }: { entry: TrustEntry; onRemove: () => void }): ReactNode {
  const [editing, setEditing] = useState(false);
  // A revocation list vouches for nothing, so there is nothing in it to limit or revoke.
  const vouches = entry.kind !== 'crl';
  return (
    <li className="card entry" data-fingerprint={entry.fingerprint}>
      <h3>{inert(entry.name)}</h3>
      <EntryFacts entry={entry} />
      <div className="buttons small">
        {vouches && (
          <>
            <button aria-expanded={editing} onClick={() => setEditing(!editing)}>
              Rename or limit
            </button>
            <button onClick={() => void editEntry(entry.id, { revoked: entry.revoked ? undefined : true })}>
              {entry.revoked ? 'Undo the revocation' : 'Revoke'}
            </button>
          </>
        )}
        <button onClick={onRemove}>Remove</button>
      </div>
      {editing && <EntryForm entry={entry} onDone={() => setEditing(false)} />}
    </li>
  );
}

function EntryForm({ entry, onDone }: { entry: TrustEntry; onDone: () => void }): ReactNode {
  const [from, setFrom] = useState(entry.validFrom?.slice(0, 10) ?? '');

  function save(event: SyntheticEvent<HTMLFormElement>): void {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    // An imported limit may include a time of day. Keep that time unless the user changes the date.
    const bound = (day: string, kept: string | undefined, time: string): string | undefined =>
      day === '' ? undefined : kept?.startsWith(day) ? kept : `${day}T${time}Z`;
    void editEntry(entry.id, {
      name: textOf(form, 'name') || entry.name,
      validFrom: bound(from, entry.validFrom, '00:00:00.000'),
      validUntil: bound(textOf(form, 'until'), entry.validUntil, '23:59:59.999'),
      role: (['issuer', 'log', 'timestamps'] as const).find((role) => role === textOf(form, 'role')),
    });
    onDone();
  }

  return (
    <form className="form" onSubmit={save}>
      <label>
        Name
        <input name="name" defaultValue={inert(entry.name)} required autoComplete="off" />
      </label>
      <div className="pair">
        <label>
          Trusted from
          <input type="date" max="9999-12-31" value={from} onChange={({ target }) => setFrom(target.value)} />
        </label>
        <label>
          Trusted until
          <input type="date" name="until" min={from} max="9999-12-31" defaultValue={entry.validUntil?.slice(0, 10)} />
        </label>
      </div>
      <p className="hint">
        Days are in UTC, and are compared with the date that the evidence states. A thief can state any date: if the key
        was stolen, revoke it.
      </p>
      <label>
        Trust it
        <select name="role" defaultValue={entry.role}>
          <option value="">in any role</option>
          {Object.entries(ROLE_WORDS).map(([role, words]) => (
            <option key={role} value={role}>
              {words}
            </option>
          ))}
        </select>
      </label>
      <div className="buttons">
        <button className="primary">Save</button>
      </div>
    </form>
  );
}
