// Which CPOE each companion belongs to: the one that names it, else the only one near it. Nothing compares all pairs.
import { groupBy, unique } from '../../collections.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { foldersAbove } from '../../intake/paths.ts';
import type { Ledger } from '../ledger.ts';
import { type Companion, ofKind } from './companions.ts';
import { type Cpoe, indexBy } from './cpoe.ts';
import { TIES, type Tie, tieOf } from './ties.ts';

export interface Attached {
  companionsOf: Map<Cpoe, Companion[]>;
  /** Companions that no CPOE names, where several stand equally near. */
  orphans: Companion[];
}

type Give = (owners: readonly Cpoe[], companion: Companion) => void;

/** `mains` are the CPOEs that no other depends on. Only they answer for a companion that none names. */
export function attach(
  cpoes: readonly Cpoe[],
  mains: readonly Cpoe[],
  companions: readonly Companion[],
  earlier: Ledger,
): Attached {
  const companionsOf = new Map<Cpoe, Companion[]>();
  const orphans: Companion[] = [];
  if (companions.length === 0) return { companionsOf, orphans };

  for (const cpoe of cpoes) companionsOf.set(cpoe, []);
  const give: Give = (owners, companion) => owners.forEach((owner) => companionsOf.get(owner)?.push(companion));
  const isFree = ({ file }: Companion): boolean => !earlier.accountsFor(file) && !earlier.remarks.has(file);
  const near = neighbourhoods(mains);

  for (const [kind, tiesOf] of TIES) {
    const batch = ofKind(companions, kind);
    if (batch.length === 0) continue;
    const ownersOf = indexBy<Tie>(cpoes, (cpoe) => tiesOf(cpoe, companionsOf.get(cpoe) ?? []).filter(Boolean));
    const strays = giveToOwners(batch, ownersOf, give).filter(isFree);

    // Once a CPOE's source is found, other JSON beside it is merely other JSON.
    const isOpen = (cpoe: Cpoe): boolean => kind !== 'source' || companionsOf.get(cpoe)?.length === 0;
    for (const [neighbours, group] of groupBy(strays, ({ file }) => near(file))) {
      if (!neighbours?.some(isOpen)) continue;
      const isOneToken = unique(neighbours.map(({ text }) => text)).length === 1;
      for (const companion of group) {
        if (isOneToken) give(neighbours, companion);
        else if (kind !== 'trust-txt') orphans.push(companion);
      }
    }
  }
  return { companionsOf, orphans };
}

/** Returns the companions that no CPOE names. */
function giveToOwners(batch: readonly Companion[], ownersOf: Map<Tie, Cpoe[]>, give: Give): Companion[] {
  const strays: Companion[][] = [];
  for (const [tie, group] of groupBy(batch, tieOf)) {
    const owners = ownersOf.get(tie);
    if (!owners) strays.push(group);
    else if (group[0]?.kind === 'source') shareCopies(owners, group, give);
    else for (const companion of group) give(owners, companion);
  }
  return strays.flat();
}

/** Copies of one document are shared out by folder, so that a thousand CPOEs do not each list a thousand copies. */
function shareCopies(owners: readonly Cpoe[], copies: readonly Companion[], give: Give): void {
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
  const within = indexBy(cpoes, ({ file }) => foldersAbove(file.path));
  return (file) => within.get(foldersAbove(file.path).find((folder) => within.has(folder)) ?? '');
}
