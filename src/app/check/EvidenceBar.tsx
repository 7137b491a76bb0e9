import type { ReactNode } from 'react';
import { count, inert } from '../../worker/bridge.ts';
import { CAN_PICK_FOLDER } from '../browser/device.ts';
import { openPicker } from '../browser/pickers.ts';
import { type Addition, clearEvidence, evidence, removeEvidence } from '../state/evidence.ts';
import { startScanning } from '../state/scanning.ts';
import { Icon } from '../ui/Icon.tsx';

const MAX_SHOWN = 8;

export function EvidenceBar({ additions, strict }: { additions: Addition[]; strict: boolean }): ReactNode {
  return (
    <section className="evidence-bar" aria-label="What you added">
      <ul className="chips">
        {additions.slice(0, MAX_SHOWN).map((addition) => (
          <li key={addition.name}>
            <span className="chip-name">{inert(addition.name)}</span>
            {addition.items.length > 1 && <span className="quiet">{count(addition.items.length, 'file')}</span>}
            <button
              className="icon-button"
              aria-label={`Remove ${inert(addition.name)}`}
              onClick={() => removeEvidence(addition)}
            >
              <Icon name="cross" />
            </button>
          </li>
        ))}
        {additions.length > MAX_SHOWN && <li className="quiet">and {count(additions.length - MAX_SHOWN)} more</li>}
      </ul>
      <button className="link" onClick={clearEvidence}>
        Start over
      </button>
      <div className="buttons small">
        <button onClick={() => openPicker('files')}>Add files</button>
        {CAN_PICK_FOLDER && <button onClick={() => openPicker('folder')}>Add folder</button>}
        <button onClick={startScanning}>Scan</button>
      </div>
      <label className="strict">
        <input
          type="checkbox"
          role="switch"
          checked={strict}
          onChange={({ target }) => evidence.set({ strict: target.checked })}
        />
        <span>
          Strict <span className="quiet">The content must be checked, and every file covered</span>
        </span>
      </label>
    </section>
  );
}
