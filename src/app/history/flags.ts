import type { TrustEntry } from '../../engine/index.ts';
import type { PastCheck } from '../../worker/past-result.ts';

const LIMITS = ['validFrom', 'validUntil', 'role', 'attributes'] as const;

/** Returns a warning for each key that a past result relied on and that has since been revoked, limited or removed. */
export function flagsOf(
  { restedOn, fingerprints }: Pick<PastCheck, 'restedOn' | 'fingerprints'>,
  entries: readonly TrustEntry[],
): string[] {
  // Another entry for the same key can revoke or limit it too.
  const now = entries.filter(({ fingerprint }) => fingerprints.includes(fingerprint));
  const changed = now.flatMap((entry) => {
    const then = restedOn.find(({ id }) => id === entry.id);
    if (entry.revoked && !then?.revoked) return `“${entry.name}” has since been revoked.`;
    const isNew = (limit: (typeof LIMITS)[number]): boolean =>
      entry[limit] !== undefined && JSON.stringify(entry[limit]) !== JSON.stringify(then?.[limit]);
    return LIMITS.some(isNew) ? `The limits on “${entry.name}” have since changed.` : [];
  });
  const removed = restedOn.filter(({ fingerprint }) => !now.some((entry) => entry.fingerprint === fingerprint));
  return [
    ...new Set([...changed, ...removed.map(({ name }) => `“${name}” has since been removed from your trusted keys.`)]),
  ];
}
