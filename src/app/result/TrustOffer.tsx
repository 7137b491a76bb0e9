import { type ReactNode, type SyntheticEvent, useState } from 'react';
import type { TrustEntry } from '../../engine/index.ts';
import { inert } from '../../worker/bridge.ts';
import { addEntries } from '../state/settings.ts';
import { Fingerprint } from '../ui/Fingerprint.tsx';
import { Mark } from '../ui/Mark.tsx';
import { normalizeFingerprint, nounFor, textOf } from '../ui/format.ts';

/** `shown` is the fingerprint already on screen. The offer may be for another, such as the root above a certificate. */
export function TrustOffer({ offer, shown }: { offer: TrustEntry; shown: string | undefined }): ReactNode {
  const [pasted, setPasted] = useState('');
  const theirs = normalizeFingerprint(pasted);
  const same = theirs === offer.fingerprint;
  const noun = nounFor(offer);

  function trust(event: SyntheticEvent<HTMLFormElement>): void {
    event.preventDefault();
    // The default name comes from the fingerprint, because a forger could choose any name in the evidence.
    const name = textOf(new FormData(event.currentTarget), 'name') || `Key ${offer.fingerprint.slice(0, 8)}`;
    void addEntries([{ ...offer, name }]);
  }

  return (
    <form className="form offer" onSubmit={trust}>
      {offer.fingerprint !== shown && (
        <div>
          <p>
            It depends on this {noun}: {inert(offer.description)}
          </p>
          <Fingerprint value={offer.fingerprint} />
        </div>
      )}
      <p>
        Anyone can make a {noun}. Compare this fingerprint with one that the issuer gave you in person, by phone or on
        its website.
      </p>
      <label>
        The issuer’s fingerprint (optional)
        <input
          value={pasted}
          onChange={({ target }) => setPasted(target.value)}
          placeholder="Paste it to compare"
          spellCheck={false}
          autoComplete="off"
        />
      </label>
      <div role="status">
        {theirs &&
          (same ? (
            <Mark icon="tick" tone="good" word="They are the same." />
          ) : (
            <Mark icon="cross" tone="bad" word="They are not the same." />
          ))}
      </div>
      <label>
        Your name for it (optional)
        <input name="name" maxLength={100} autoComplete="off" />
      </label>
      <div className="buttons">
        <button className="primary" disabled={theirs !== '' && !same}>
          Trust this {noun}
        </button>
      </div>
    </form>
  );
}
