// Path building (RFC 4158): the ways from a certificate up to one that the user trusts.
import { groupBy, unique } from '../../collections.ts';
import { limitOf } from '../../limits.ts';
import { type Certificate, checkIssuance, holdsKey } from './certificate.ts';

export interface PathMaterial {
  anchors: readonly Certificate[];
  /** The chain in the order in which the signer gave it. */
  stated: readonly Certificate[];
  /** Further certificates, in no order. They may be strays. */
  others: readonly Certificate[];
}

/** Authorities that share a name can sign one another in more ways than could ever be tried. */
const MAX_STEPS = 2000;

/**
 * For each leaf, its paths to an anchor, or where it has none its longest way up. All are yet to be validated.
 * An anchor is matched by its key, and then stands in the path in place of the supplied copy, so that the dates and
 * limits which the user saw are the ones that bind.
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
      // A bad signature mostly means a namesake. It is a broken link only where the signer named this very issuer.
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
