import { groupBy } from '../../../collections.ts';
import { asMalformed } from '../../../errors.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import { baseName } from '../../../intake/paths.ts';
import type { Package } from './gather.ts';
import type { Listing } from './manifest.ts';

/** Finds each listing's file: by its path, or else by its name among files that have lost their folders. */
export function locator(pack: Package, listings: Listing[]): (listing: Listing) => Promise<EvidenceFile | undefined> {
  const byName = groupBy(listings, ({ path }) => baseName(path));
  return async ({ path, sha256 }) => {
    const [placed, namesakes] = [pack.find(path), pack.namesakes(path)];
    if (placed && !namesakes.includes(placed)) return placed;
    // Several folders may each list a file of this name. One that is another folder's is not this one, changed.
    const others = byName.get(baseName(path))?.filter((other) => other.path !== path) ?? [];
    if (placed && others.length === 0) return placed;
    let changed: EvidenceFile | undefined;
    for (const file of namesakes) {
      const actual = await file.sha256Hex().catch(asMalformed);
      if (actual === sha256) return file;
      if (!others.some((other) => other.sha256 === actual)) changed ??= file;
    }
    return changed;
  };
}
