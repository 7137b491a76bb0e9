// Which CPOE each companion belongs to: the one that names it, else the only one near it. Nothing compares all pairs.
import { groupBy, unique } from '../../collections.ts';
import { sha256Hex } from '../../crypto/hash.ts';
import type { Json } from '../../encoding/json.ts';
import { listAt, textAt, valueAt } from '../../encoding/json-path.ts';
import { orUndefined } from '../../errors.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { folderOf } from '../../intake/paths.ts';
import type { Ledger } from '../ledger.ts';
import { type Companion, ofKind } from './companions.ts';
import type { Cpoe } from './cpoe.ts';
import { merkleRoot } from './hashing.ts';
import { readTrustTxt } from './trust-txt.ts';

export interface Attached {
  companionsOf: Map<Cpoe, Companion[]>;
  /** Companions that no CPOE names, where several stand equally near. */
  orphans: Companion[];
}

type Tie = Json | undefined;

const evidenceTies = ({ subject }: Cpoe): Tie[] =>
  [subject.evidenceChain, ...listAt(subject, 'evidenceChain', 'chains')].map((chain) => valueAt(chain, 'chainDigest'));

/** The values by which a CPOE names each kind. Process receipts come before the log receipts that may be about them. */
const TIES: [Companion['kind'], (cpoe: Cpoe, attached: readonly Companion[]) => Tie[]][] = [
  ['source', (cpoe) => [sourceDigestOf(cpoe)]],
  ['process', ({ subject }) => [valueAt(subject, 'processProvenance', 'chainDigest')]],
  ['evidence', evidenceTies],
  ['evidence-receipts', evidenceTies],
  ['log', (cpoe, attached) => [...cpoe.digests, ...loggedSteps(attached)]],
  ['attestation', ({ issuer }) => [issuer]],
  ['trust-txt', ({ issuer }) => [issuer]],
  ['damaged', () => []],
];

function tieOf(companion: Companion): Tie {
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

export function sourceDigestOf({ subject }: Cpoe): string | undefined {
  return textAt(subject, 'provenance', 'sourceDocument');
}

/** The hashes under which a log registers process receipts: each as it was written, before it had an entry id. */
export function loggedSteps(companions: readonly Companion[]): string[] {
  return ofKind(companions, 'process').flatMap(({ receipts }) =>
    receipts.map((receipt) => sha256Hex(JSON.stringify({ ...receipt, scittEntryId: undefined }))),
  );
}

/** `mains` are the CPOEs that no other depends on. Only they answer for a companion that none names. */
export function attach(
  cpoes: readonly Cpoe[],
  mains: readonly Cpoe[],
  companions: readonly Companion[],
  earlier: Ledger,
): Attached {
  const companionsOf = new Map<Cpoe, Companion[]>(cpoes.map((cpoe) => [cpoe, []]));
  const give = (owners: readonly Cpoe[], companion: Companion): void =>
    owners.forEach((owner) => companionsOf.get(owner)?.push(companion));
  const orphans: Companion[] = [];
  const near = companions.length > 0 ? neighbourhoods(mains) : () => undefined;

  for (const [kind, tiesOf] of TIES) {
    const batch = ofKind(companions, kind);
    if (batch.length === 0) continue;
    const ties = cpoes.flatMap((cpoe) =>
      unique(tiesOf(cpoe, companionsOf.get(cpoe) ?? [])).flatMap((tie) => (tie ? { tie, cpoe } : [])),
    );
    const index = groupBy<(typeof ties)[number], Tie>(ties, ({ tie }) => tie);
    const strays: Companion[] = [];
    for (const [tie, group] of groupBy(batch, tieOf)) {
      const owners = index.get(tie)?.map(({ cpoe }) => cpoe);
      const isFree = ({ file }: Companion): boolean => !earlier.accountsFor(file) && !earlier.remarks.has(file);
      if (!owners) for (const stray of group.filter(isFree)) strays.push(stray);
      else if (kind === 'source') shareCopies(owners, group, give);
      else for (const companion of group) give(owners, companion);
    }

    // Once a CPOE's source is found, other JSON beside it is merely other JSON.
    const isOpen = (cpoe: Cpoe): boolean => kind !== 'source' || companionsOf.get(cpoe)?.length === 0;
    for (const [neighbours, group] of groupBy(strays, ({ file }) => near(file))) {
      if (!neighbours?.some(isOpen)) continue;
      const alone = unique(neighbours.map(({ text }) => text)).length === 1;
      for (const companion of group) {
        if (alone) give(neighbours, companion);
        else if (kind !== 'trust-txt') orphans.push(companion);
      }
    }
  }
  return { companionsOf, orphans };
}

/** Copies of one document are shared out by folder, so that a thousand CPOEs do not each list a thousand copies. */
function shareCopies(
  owners: readonly Cpoe[],
  copies: readonly Companion[],
  give: (owners: readonly Cpoe[], copy: Companion) => void,
): void {
  const near = neighbourhoods(owners);
  const waiting = new Set(owners);
  for (const [neighbours = [], local] of groupBy(copies, ({ file }) => near(file))) {
    for (const [index, copy] of local.entries()) give(index === 0 ? neighbours : neighbours.slice(0, 1), copy);
    for (const neighbour of neighbours) waiting.delete(neighbour);
  }
  if (copies[0]) give([...waiting], copies[0]);
}

/** Gives the CPOEs within the innermost folder around a file that has any. */
function neighbourhoods(cpoes: readonly Cpoe[]): (file: EvidenceFile) => Cpoe[] | undefined {
  const places = cpoes.flatMap((cpoe) => foldersAround(cpoe.file).map((folder) => ({ folder, cpoe })));
  const within = new Map(
    [...groupBy(places, ({ folder }) => folder)].map(([folder, found]) => [folder, found.map(({ cpoe }) => cpoe)]),
  );
  return (file) => within.get(foldersAround(file).find((folder) => within.has(folder)) ?? '');
}

/** From the innermost to the top. */
function foldersAround({ path }: EvidenceFile): string[] {
  const folders = [folderOf(path)];
  for (let folder = folderOf(path); folder;) folders.push((folder = folderOf(folder.slice(0, -1))));
  return folders;
}
