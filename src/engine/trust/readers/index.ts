import { readDerKey, readRawKey } from './binary-key.ts';
import { readCoseKeys } from './cose-key.ts';
import { readDidDocument } from './did-document.ts';
import { readIdentities } from './identity.ts';
import { readJwks } from './jwk.ts';
import { readLogRoot } from './log-root.ts';
import { readNpmKeys } from './npm-keys.ts';
import { readOpenSsh } from './openssh.ts';
import type { TrustReader } from './reader.ts';
import { readServiceParameters } from './service-parameters.ts';
import { readSigstoreRoots } from './sigstore-root.ts';
import { readX509 } from './x509.ts';

/** Tried in order until one recognises the document. A raw key has no structure to recognise, so it comes last. */
export const TRUST_READERS: readonly TrustReader[] = [
  readDidDocument,
  readLogRoot,
  readIdentities,
  readJwks,
  readNpmKeys,
  readServiceParameters,
  readSigstoreRoots,
  readOpenSsh,
  readDerKey,
  readX509,
  readCoseKeys,
  readRawKey,
];
