// Public keys that their owners have published. They are offered to the user, and never trusted by default.
import { keyFromJwk } from '../crypto/jwk.ts';
import type { TrustEntry } from '../report/trust-entry.ts';
import { keyMaterial, toEntry } from './entry.ts';
import { rootMaterial } from './readers/sigstore-root.ts';
import { PUBLIC_ROOT, PUBLIC_ROOT_SOURCE } from './sigstore-public-root.ts';

export interface KnownIssuer {
  id: string;
  name: string;
  /** Where the keys are published. */
  source: string;
  entries: TrustEntry[];
}

const RECEIZ_ROOT = keyFromJwk({ kty: 'OKP', crv: 'Ed25519', x: 'z2pQNWhfQIfrFlkdutiHYLXmgwlt90UX8iIc8HvKtI0' });

export const SIGSTORE_ROOT = toEntry(rootMaterial(PUBLIC_ROOT), 'Sigstore’s public root');

export const KNOWN_ISSUERS: readonly KnownIssuer[] = [
  {
    id: 'receiz',
    name: 'Receiz',
    source:
      'https://github.com/kojibai/receiz_offline_verifier/blob/f34aab02da8487da9f02303eac77ba0d6a71d8f8/apps/offline-verifier.html',
    entries: ['v3', 'v4'].map((version) => {
      const extra = { kid: `receiz.${version}.prod.2026-03-02`, attributes: { status: 'active' } };
      return toEntry(keyMaterial(RECEIZ_ROOT, extra), `Receiz root ${version}`);
    }),
  },
  { id: 'sigstore', name: 'Sigstore', source: PUBLIC_ROOT_SOURCE, entries: [SIGSTORE_ROOT] },
];
