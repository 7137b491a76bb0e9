import type { ReactNode } from 'react';
import type { TrustEntry } from '../../engine/index.ts';
import { inert } from '../../worker/bridge.ts';
import { Fingerprint } from '../ui/Fingerprint.tsx';
import { Mark } from '../ui/Mark.tsx';
import { Prose } from '../ui/Prose.tsx';

export const ROLE_WORDS = {
  issuer: 'only as an issuer',
  log: 'only as a transparency log',
  timestamps: 'only as a timestamp authority',
};

export function EntryFacts({ entry }: { entry: TrustEntry }): ReactNode {
  const { description, kid, fingerprint, validFrom, validUntil, role, revoked } = entry;
  const facts = [
    inert(description),
    kid && `known as “${inert(kid)}”`,
    role && ROLE_WORDS[role],
    validFrom && `from ${validFrom.slice(0, 10)}`,
    validUntil && `until ${validUntil.slice(0, 10)}`,
  ];
  return (
    <div>
      {revoked && <Mark icon="cross" tone="bad" word="Revoked: whatever it signed is INVALID" />}
      <p className="quiet">
        <Prose text={facts.filter(Boolean).join(' · ')} />
      </p>
      <Fingerprint value={fingerprint} />
    </div>
  );
}
