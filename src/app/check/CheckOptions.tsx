import type { ReactNode, SyntheticEvent } from 'react';
import { TIME_INPUT } from '../browser/pickers.ts';
import { evidence } from '../state/evidence.ts';
import { useStore } from '../state/store.ts';
import { textOf } from '../ui/format.ts';
import { usePainted } from '../ui/use-painted.ts';

function apply(event: SyntheticEvent<HTMLFormElement>): void {
  event.preventDefault();
  const form = new FormData(event.currentTarget);
  const time = textOf(form, 'at');
  evidence.set({ at: time ? new Date(`${time}Z`) : undefined, aad: textOf(form, 'aad') || undefined });
}

export function CheckOptions(): ReactNode {
  const { at, aad } = useStore(evidence);
  // The first date field is slow to build, so it is drawn after the verdict.
  if (!usePainted()) return null;
  return (
    <details className="card options">
      <summary>Check as of another date, or with external data</summary>
      <form key={String(at)} className="form" onSubmit={apply}>
        <label>
          Date and time (UTC)
          <input
            id={TIME_INPUT}
            name="at"
            type="datetime-local"
            step="1"
            max="9999-12-31T23:59:59"
            defaultValue={at?.toISOString().slice(0, 19)}
          />
          <span className="hint">
            Leave it empty to check as of now. Choose an earlier date only if you know that the file existed then.
          </span>
        </label>
        <label>
          External data (hex)
          <input
            name="aad"
            pattern="\s*([0-9a-fA-F]{2})*\s*"
            title="Pairs of hex digits"
            defaultValue={aad}
            spellCheck={false}
          />
          <span className="hint">Some COSE signatures also cover data that the issuer gives you separately.</span>
        </label>
        <div className="buttons">
          <button>Apply</button>
        </div>
      </form>
    </details>
  );
}
