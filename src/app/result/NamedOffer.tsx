// Offers to trust the built-in Sigstore root or a Sigstore identity. Users recognise these by name, not by fingerprint.
import type { ReactNode } from 'react';
import type { TrustEntry } from '../../engine/index.ts';
import { inert } from '../../worker/bridge.ts';
import { addEntries } from '../state/settings.ts';

export function isTrustedByName({ kind }: TrustEntry): boolean {
  return kind === 'sigstore-root' || kind === 'identity';
}

export function NamedOffer({ offer }: { offer: TrustEntry }): ReactNode {
  const isRoot = offer.kind === 'sigstore-root';
  const noun = 'repository' in (JSON.parse(atob(offer.data)) as object) ? 'repository' : 'signer';
  return (
    <div className="form offer">
      {isRoot ? (
        <p>
          Sigstore is a public service that confirms who signed, and when. Its root comes with Sealcheck. Anyone can
          sign with it, so next you will choose whom to trust.
        </p>
      ) : (
        <>
          <p>
            <strong>{inert(offer.description)}</strong>
          </p>
          <p>
            Compare that with what the project’s own site says, letter by letter. Anyone can register a name that looks
            like it.
          </p>
        </>
      )}
      <div className="buttons">
        <button className="primary" onClick={() => void addEntries([offer])}>
          {isRoot ? 'Trust Sigstore’s public root' : `Trust this ${noun}`}
        </button>
      </div>
    </div>
  );
}
