// The values by which a CPOE and a companion name one another: a digest, or the issuer's DID.
import { sha256Hex } from '../../crypto/hash.ts';
import type { Json } from '../../encoding/json.ts';
import { listAt, valueAt } from '../../encoding/json-path.ts';
import { orUndefined } from '../../errors.ts';
import { type Companion, ofKind } from './companions.ts';
import type { Cpoe } from './cpoe.ts';
import { merkleRoot } from './hashing.ts';
import { readTrustTxt } from './trust-txt.ts';

export type Tie = Json | undefined;

const evidenceTies = ({ subject }: Cpoe): Tie[] =>
  [subject.evidenceChain, ...listAt(subject, 'evidenceChain', 'chains')].map((chain) => valueAt(chain, 'chainDigest'));

/** The values by which a CPOE names each kind. Process receipts come before the log receipts that may be about them. */
export const TIES: [Companion['kind'], (cpoe: Cpoe, attached: readonly Companion[]) => Tie[]][] = [
  ['source', ({ sourceDigest }) => [sourceDigest]],
  ['process', ({ subject }) => [valueAt(subject, 'processProvenance', 'chainDigest')]],
  ['evidence', evidenceTies],
  ['evidence-receipts', evidenceTies],
  ['log', (cpoe, attached) => [...cpoe.digests, ...loggedSteps(attached)]],
  ['attestation', ({ issuer }) => [issuer]],
  ['trust-txt', ({ issuer }) => [issuer]],
  ['damaged', () => []],
];

export function tieOf(companion: Companion): Tie {
  switch (companion.kind) {
    case 'source':
    case 'evidence':
      return companion.digest;
    case 'process':
      return merkleRoot(companion.hashes);
    case 'evidence-receipts':
      return valueAt(companion.receipts[0], 'chain', 'chainDigest');
    case 'log':
      return orUndefined(companion.proof)?.entry.statementHash;
    case 'attestation':
      return orUndefined(companion.jws)?.claims.sub;
    case 'trust-txt':
      return readTrustTxt(companion.text).get('did')?.[0];
    case 'damaged':
      return undefined;
  }
}

/** The hashes under which a log registers process receipts: each as it was written, before it had an entry id. */
export function loggedSteps(companions: readonly Companion[]): string[] {
  return ofKind(companions, 'process').flatMap(({ receipts }) =>
    receipts.map((receipt) => sha256Hex(JSON.stringify({ ...receipt, scittEntryId: undefined }))),
  );
}
