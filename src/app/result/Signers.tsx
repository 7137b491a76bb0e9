import type { ReactNode } from 'react';
import type { Signer, Standing } from '../../engine/index.ts';
import { Fingerprint } from '../ui/Fingerprint.tsx';
import { Mark, type Marking } from '../ui/Mark.tsx';
import { NamedOffer, isTrustedByName } from './NamedOffer.tsx';
import { TrustOffer } from './TrustOffer.tsx';

const STANDINGS: Record<Standing, Marking> = {
  trusted: { icon: 'tick', tone: 'good', word: 'You trust it' },
  unknown: { icon: 'question', tone: 'unsure', word: 'Not trusted yet' },
  revoked: { icon: 'cross', tone: 'bad', word: 'Revoked' },
  'outside-period': { icon: 'cross', tone: 'bad', word: 'Not trusted for that time' },
};

const PAST_STANDINGS: Record<Standing, string> = {
  trusted: 'Trusted at the time',
  unknown: 'Not trusted at the time',
  revoked: 'Revoked at the time',
  'outside-period': 'Not trusted for that time',
};

const ROLES: Record<string, string> = {
  log: 'transparency log',
  timestamps: 'timestamp authority',
  root: 'confirms who signed, and when',
  parent: 'signer of an earlier seal',
};

/** `canTrust` shows the button that trusts an unknown key. It is off for evidence that failed a check. */
export function Signers({
  signers,
  canTrust,
  isPast,
}: {
  signers: Signer[];
  canTrust: boolean;
  isPast: boolean;
}): ReactNode {
  return (
    <section>
      <h3 className="label">Who signed</h3>
      {signers.length === 0 && <p>No signature could be confirmed.</p>}
      {signers.map((signer, index) => {
        const { role, standing, name, claimedName, fingerprint, keyUrl, offer, sample } = signer;
        return (
          <div key={index} className="signer" data-standing={standing}>
            <p className="signer-name">
              <strong>{name ?? 'An unknown signer'}</strong> <span className="quiet">{ROLES[role] ?? role}</span>{' '}
              <Mark
                {...STANDINGS[standing]}
                {...(isPast && { word: PAST_STANDINGS[standing] })}
                {...(sample && { word: 'Trusted for samples alone' })}
              />
            </p>
            {claimedName && claimedName !== name && (
              <p className="quiet">
                {standing === 'trusted' ? 'Signs as' : 'Calls itself'} “{claimedName}”
              </p>
            )}
            {fingerprint && <Fingerprint value={fingerprint} />}
            {keyUrl && (
              <p>
                It says that its key is at <code>{keyUrl}</code>. If that is the issuer’s real address, save the file
                and add it to your trusted keys.
              </p>
            )}
            {canTrust &&
              offer &&
              (isTrustedByName(offer) ? (
                <NamedOffer offer={offer} />
              ) : (
                <TrustOffer offer={offer} shown={fingerprint} />
              ))}
          </div>
        );
      })}
    </section>
  );
}
