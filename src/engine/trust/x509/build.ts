// Path building (RFC 4158): the ways from a certificate up to one that the user trusts.
import { groupBy, unique } from '../../collections.ts';
import { limitOf } from '../../limits.ts';
import { type Certificate, checkIssuance, holdsKey } from './certificate.ts';

export interface PathMaterial {
  anchors: readonly Certificate[];
  /** The chain in the order in which the signer gave it. */
  stated: readonly Certificate[];
  /** Further certificates, in no order. They may be unrelated. */
  others: readonly Certificate[];
}

/** Bounds the search: authorities that share a name can cross-sign in more ways than could ever be tried. */
const MAX_STEPS = 2000;

/**
 * Returns each leaf's paths to an anchor, or its longest partial path if it has none. No path is validated yet. An
 * anchor is matched by its key and replaces the supplied copy in the path, so that the dates and limits which apply are
 * those that the user saw.
 */
export async function buildPaths(
  leaves: readonly Certificate[],
  { anchors, stated, others }: PathMaterial,
): Promise<Certificate[][]> {
  const bySubject = groupBy(unique([...stated, ...anchors, ...others]), ({ subject }) => subject.id);
  const anchored = new Map<string, Certificate[]>();
  let longest: Certificate[] = [];
  let steps = 0;

  async function extend(below: Certificate[], top: Certificate): Promise<void> {
    const path = [...below, top];
    if (path.length > longest.length) longest = path;
    for (const anchor of anchors.filter((candidate) => holdsKey(candidate, top.key))) {
      anchored.set([...below, anchor].map(({ fingerprint }) => fingerprint).join(), [...below, anchor]);
    }
    if (path.length >= limitOf('chainLength')) return;
    for (const issuer of bySubject.get(top.issuer.id) ?? []) {
      if (++steps > MAX_STEPS) return;
      if (path.some((lower) => lower.subject.id === issuer.subject.id && isSameHolder(lower, issuer))) continue;
      // A bad signature usually means another authority with the same name, so skip it. Keep it, as a broken link, only
      // if the signer's own chain gives this issuer.
      const isStated = stated.includes(top) && stated[stated.indexOf(top) + 1] === issuer;
      if (isStated || (await checkIssuance(top, issuer)) !== 'bad') await extend(path, issuer);
    }
  }

  const paths: Certificate[][] = [];
  for (const leaf of leaves) {
    anchored.clear();
    longest = [];
    await extend([], leaf);
    for (const path of anchored.size > 0 ? anchored.values() : [longest]) paths.push(path);
  }
  return paths;
}

function isSameHolder(a: Certificate, b: Certificate): boolean {
  return a.fingerprint === b.fingerprint || holdsKey(a, b.key);
}
