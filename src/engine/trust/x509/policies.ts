// Certificate policies (RFC 5280, 6.1.3 to 6.1.5), for a user who accepts any policy. All that matters then is whether
// the policy tree is empty, so only the policies that its deepest level expects are kept.
import { type Certificate, isSelfIssued } from './certificate.ts';

const ANY_POLICY = '2.5.29.32.0';

/** The certificate, if any, at which a path breaks its own policy constraints. `path` runs from leaf to anchor. */
export function policyBreach(path: readonly Certificate[]): Certificate | undefined {
  let expected = new Set([ANY_POLICY]);
  let [explicit, mapping, any] = [Infinity, Infinity, Infinity];

  for (const certificate of path.slice(0, -1).reverse()) {
    const { policies = [], policyMappings = [], requireExplicitPolicy = Infinity } = certificate;
    const isLeaf = certificate === path[0];
    const exempt = !isLeaf && isSelfIssued(certificate);
    const named = policies.filter((oid) => oid !== ANY_POLICY && (expected.has(oid) || expected.has(ANY_POLICY)));
    const valid = new Set(policies.includes(ANY_POLICY) && (any > 0 || exempt) ? [...expected, ...named] : named);
    if (isLeaf) return valid.size === 0 && (explicit <= 1 || requireExplicitPolicy === 0) ? certificate : undefined;
    if (valid.size === 0 && explicit <= 0) return certificate;
    if (policyMappings.some(({ from, to }) => from === ANY_POLICY || to === ANY_POLICY)) return certificate;

    expected = new Set(valid);
    for (const { from } of policyMappings) expected.delete(from);
    for (const { from, to } of policyMappings) {
      if (mapping > 0 && (valid.has(from) || valid.has(ANY_POLICY))) expected.add(to);
    }
    const step = exempt ? 0 : 1;
    explicit = Math.min(explicit - step, requireExplicitPolicy);
    mapping = Math.min(mapping - step, certificate.inhibitPolicyMapping ?? Infinity);
    any = Math.min(any - step, certificate.inhibitAnyPolicy ?? Infinity);
  }
  return undefined;
}
