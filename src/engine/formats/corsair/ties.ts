// Assigns companions to CPOEs by a value that both state (a "tie"): a digest, or the issuer's DID.
import { sha256Hex } from '../../crypto/hash.ts';
import { listAt, valueAt } from '../../encoding/json-path.ts';
import type { Json } from '../../encoding/json.ts';
import { orUndefined } from '../../errors.ts';
import type { Pairs } from '../../pairing/pairs.ts';
import { tie } from '../../pairing/tie.ts';
import { type Companion, ofKind } from './companions.ts';
import { type Cpoe, indexBy } from './cpoe.ts';
import { merkleRoot } from './hashing.ts';
import { readTrustTxt } from './trust-txt.ts';

type Tie = Json | undefined;

const evidenceTies = ({ subject }: Cpoe): Tie[] =>
  [subject.evidenceChain, ...listAt(subject, 'evidenceChain', 'chains')].map((chain) => valueAt(chain, 'chainDigest'));

/**
 * For each kind of companion, the values by which a CPOE refers to it. Process receipts must come before log receipts,
 * which may refer to them.
 */
const TIES: [Companion['kind'], (cpoe: Cpoe, attached: readonly Companion[]) => Tie[]][] = [
  ['process', ({ subject }) => [valueAt(subject, 'processProvenance', 'chainDigest')]],
  ['evidence', evidenceTies],
  ['evidence-receipts', evidenceTies],
  ['log', (cpoe, attached) => [...cpoe.digests, ...loggedSteps(attached)]],
  ['attestation', ({ issuer }) => [issuer]],
  ['trust-txt', ({ issuer }) => [issuer]],
  ['damaged', () => []],
];

/**
 * Maps each CPOE to its companions. The key `undefined` holds the companions that no CPOE refers to and that have no
 * single nearest CPOE.
 */
export async function tieCompanions(
  companions: readonly Companion[],
  cpoes: readonly Cpoe[],
  topLevel: readonly Cpoe[],
  pairs: Pairs,
): Promise<Map<Cpoe | undefined, Companion[]>> {
  const companionsOf = new Map<Cpoe | undefined, Companion[]>([...cpoes, undefined].map((cpoe) => [cpoe, []]));
  for (const [kind, tiesOf] of TIES) {
    const batch = cpoes.length > 0 ? ofKind(companions, kind) : [];
    if (batch.length === 0) continue;
    const named = indexBy<Tie>(cpoes, (cpoe) => tiesOf(cpoe, companionsOf.get(cpoe) ?? []).filter(Boolean));
    const byDigest = (companion: Companion): Cpoe[] | undefined => named.get(tieOf(companion));
    // Skip a file that no CPOE refers to if other evidence vouches for it, so that it does not make a CPOE fail.
    const pieces = batch.filter(
      (each) => byDigest(each) ?? !(pairs.isTaken(each.file) || each.file.container?.path === each.file.path),
    );
    const tied = await tie(pieces, cpoes, { byDigest, fallbackOwners: topLevel, identityOf: ({ text }) => text });
    for (const [companion, owners] of tied) {
      for (const owner of owners.length > 0 || kind === 'trust-txt' ? owners : [undefined])
        companionsOf.get(owner)?.push(companion);
    }
  }
  return companionsOf;
}

function tieOf(companion: Companion): Tie {
  switch (companion.kind) {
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

/** The hashes under which a log registers process receipts: of each receipt's JSON before `scittEntryId` was added. */
export function loggedSteps(companions: readonly Companion[]): string[] {
  return ofKind(companions, 'process').flatMap(({ receipts }) =>
    receipts.map((receipt) => sha256Hex(JSON.stringify({ ...receipt, scittEntryId: undefined }))),
  );
}
