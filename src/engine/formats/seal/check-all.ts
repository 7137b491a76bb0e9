import { groupBy } from '../../collections.ts';
import type { Finding } from '../../finding/finding.ts';
import type { Pairs } from '../../pairing/pairs.ts';
import type { Context } from '../format.ts';
import { checkSeal } from './check-seal.ts';
import { checkForeignBundle } from './foreign/check-foreign.ts';
import type { ListedFiles } from './listed-files.ts';
import type { Seal } from './seal.ts';

/**
 * Checks each seal once. Returns no separate finding for a parent that is reported with its child, or that is only
 * carried in metadata.
 */
export async function checkAll(
  listedFiles: ReadonlyMap<Seal, ListedFiles>,
  pairs: Pairs,
  context: Context,
): Promise<Finding[]> {
  const seals = [...listedFiles];
  // If a parent's picture cannot be read, use the seal id in its file name.
  const byId = groupBy(seals, ([{ record, parentId }]) => record?.seal_id ?? parentId);
  const checked = new Map<Seal, Finding>();
  const inProgress = new Set<Seal>();
  const reportedWithChild = new Set<Seal>();

  async function check([seal, listed]: [Seal, ListedFiles]): Promise<Finding> {
    const known = checked.get(seal);
    if (known) return known;
    inProgress.add(seal);
    const finding = seal.foreign
      ? await checkForeignBundle(seal, listed, pairs, context)
      : await checkSeal(seal, listed, pairs, context, findParent);
    inProgress.delete(seal);
    checked.set(seal, finding);
    return finding;
  }

  async function findParent(id: string): Promise<Finding[]> {
    const findings: Finding[] = [];
    // Skip seals that are still being checked, so that a cycle of parents verifies nothing.
    for (const parent of byId.get(id)?.filter(([seal]) => !inProgress.has(seal)) ?? []) {
      if (parent[0].parentId) reportedWithChild.add(parent[0]);
      findings.push(await check(parent));
    }
    return findings;
  }

  for (const seal of seals) await check(seal);
  return seals.flatMap(([seal]) => (reportedWithChild.has(seal) || seal.carried ? [] : (checked.get(seal) ?? [])));
}
