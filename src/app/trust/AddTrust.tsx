import type { ReactNode, SyntheticEvent } from 'react';
import type { TrustEntry } from '../../engine/index.ts';
import { count, inert } from '../../worker/bridge.ts';
import { addEntries } from '../state/settings.ts';
import { useStore } from '../state/store.ts';
import { dismissProposal, proposal, proposeTrust } from '../state/trust-proposal.ts';
import { FileButton } from '../ui/FileButton.tsx';
import { Notice } from '../ui/Notice.tsx';
import { nounFor, textOf } from '../ui/format.ts';
import { EntryFacts } from './EntryFacts.tsx';

function readPasted(event: SyntheticEvent<HTMLFormElement>): void {
  event.preventDefault();
  const text = textOf(new FormData(event.currentTarget), 'key');
  // Cleared at once, since it may be a private key.
  event.currentTarget.reset();
  proposeTrust(Promise.resolve([{ path: 'Pasted key', data: new Blob([text]) }]));
}

export function AddTrust(): ReactNode {
  const { entries, problems } = useStore(proposal);
  return (
    <section className="card">
      <h2>{entries.length > 0 ? 'Compare, then trust' : 'Add a key'}</h2>
      {problems.map((problem, index) => (
        <Notice key={index} tone="warning" code="trust-refused">
          {problem}
        </Notice>
      ))}
      {entries.length > 0 ? (
        <Review key={entries.map(({ id }) => id).join()} entries={entries} />
      ) : (
        <form className="form" onSubmit={readPasted}>
          <label>
            Paste a public key, or drop its file here
            <textarea name="key" rows={3} required spellCheck={false} autoComplete="off" />
            <span className="hint">
              PEM, DER, JWK, JWKS, OpenSSH, hex or base64; also certificates, revocation lists, COSE keys, did.json, and
              Sigstore roots and identities. Never a private key.
            </span>
          </label>
          <div className="buttons">
            <button className="primary">Read the pasted key</button>
            <FileButton multiple onFiles={proposeTrust}>
              Choose key files
            </FileButton>
          </div>
        </form>
      )}
    </section>
  );
}

function Review({ entries }: { entries: TrustEntry[] }): ReactNode {
  const [only] = entries;
  function trust(event: SyntheticEvent<HTMLFormElement>): void {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    void addEntries(entries.map((entry, index) => ({ ...entry, name: textOf(form, String(index)) || entry.name })));
    dismissProposal();
  }
  return (
    <form className="form" onSubmit={trust}>
      <p>
        Go on only if each fingerprint is the one that its owner gave you, or the file came from its owner by a route
        that you trust.
      </p>
      {entries.map((entry, index) => (
        <div key={index} className="proposed">
          <label>
            Name
            <input name={String(index)} defaultValue={inert(entry.name)} autoComplete="off" autoFocus={index === 0} />
          </label>
          <EntryFacts entry={entry} />
        </div>
      ))}
      <div className="buttons">
        <button className="primary">
          {only && entries.length === 1 ? `Trust this ${nounFor(only)}` : `Trust these ${count(entries.length)}`}
        </button>
        <button type="button" onClick={dismissProposal}>
          Cancel
        </button>
      </div>
    </form>
  );
}
