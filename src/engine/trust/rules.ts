// One rule for each limit on a key. docs/trust.md states them for users.
import { ALGORITHMS } from '../cose/algorithms.ts';
import { type Scheme, pure } from '../crypto/signature.ts';
import { shown } from '../encoding/json-path.ts';
import type { Json } from '../encoding/json.ts';
import { formatTime } from '../encoding/time.ts';
import { quote, quoteAll } from '../encoding/wording.ts';
import { type CorsairScope, type Period, didOf } from './limits.ts';
import type { Listing } from './listings.ts';
import type { CorsairUse, Signing } from './signing.ts';
import { type Grant, serves } from './trust.ts';

export type Reason = 'revoked' | 'period' | 'purpose' | 'not-active' | 'retired';

export interface Objection {
  reason: Reason;
  /** The entry that sets the limit. */
  grant: Grant;
  /** Follows "It" or "The receipt". */
  clause: string;
}

/** What is asked of a key. `times` are the claimed date and the earliest witnessed time, as far as there are any. */
export type Use = Omit<Signing, 'key' | 'codes'> & { times: Date[]; at: Date };

/** `grants` are all the entries that hold the key. */
type Rule = (grants: readonly Grant[], use: Use) => Objection | undefined;

const ED25519 = pure('Ed25519');

/** The gravest first. */
const RULES: Rule[] = [revocation, period, pulses, purpose, algorithm, did, corsairScope];

export function objectionTo(grants: readonly Grant[], use: Use): Objection | undefined {
  return RULES.map((rule) => rule(grants, use)).find(Boolean);
}

export function revocation(grants: readonly Grant[]): Objection | undefined {
  const grant = grants.find(({ limits }) => limits.revoked);
  return (
    grant && {
      reason: 'revoked',
      grant,
      clause: `${grant.entry.kind === 'sigstore-root' ? 'rests on' : 'is signed by'} ${nameOf(grant)}, which you have revoked`,
    }
  );
}

/** Stated periods are alternatives, each in its own role. An entry with none does not lift them. */
export function period(grants: readonly Grant[], { role, times, at }: Use): Objection | undefined {
  const limited = grants.filter(({ limits }) => limits.period && serves(limits, role));
  const periods = limited.flatMap(({ limits }) => limits.period ?? []);
  const [[grant], [first]] = [limited, periods];
  if (!grant || !first) return undefined;
  const outside = times.find((time) => !periods.some((each) => covers(each, time)));
  // Until the expiry that its owner published, even undated evidence must predate it.
  const isMet = times.length > 0 ? !outside : periods.some((each) => each.isOwnExpiry && covers(each, at));
  if (isMet) return undefined;
  const when = outside ? `is dated ${formatTime(outside)}` : 'states no time of signing';
  const bounds = [first.from && `from ${formatTime(first.from)}`, first.until && `until ${formatTime(first.until)}`];
  const clause = `${when}, but you trust ${nameOf(grant)} only ${bounds.filter(Boolean).join(' ')}`;
  return { reason: 'period', grant, clause };
}

/** The window that a root gives one of its services must hold every verified time. */
export function outsideWindow(grant: Grant, listing: Listing, times: readonly Date[]): Objection | undefined {
  const outside = times.find((time) => !covers(listing, time));
  if (!outside) return undefined;
  const bound =
    listing.until && outside > listing.until
      ? `until ${formatTime(listing.until)}`
      : `from ${formatTime(listing.from)}`;
  const clause = `is dated ${formatTime(outside)}, but ${nameOf(grant)} lists ${quote(listing.name)} only ${bound}`;
  return { reason: 'period', grant, clause };
}

/** The starts of a Receiz root's life are alternatives. Its retirement in any entry binds all. */
function pulses(grants: readonly Grant[], { receiz }: Use): Objection | undefined {
  const [first] = grants;
  if (!receiz || !first) return undefined;
  const { pulse } = receiz;
  if (pulse === undefined)
    return { reason: 'not-active', grant: first, clause: 'has no pulse by which to judge its root key' };
  const starting = grants.filter(({ limits }) => limits.receiz.activeFrom !== undefined);
  if (starting[0] && starting.every(({ limits }) => pulse < (limits.receiz.activeFrom ?? 0n))) {
    return {
      reason: 'not-active',
      grant: starting[0],
      clause: `is dated before its root key, ${nameOf(starting[0])}, came into use`,
    };
  }
  const grant = grants.find(({ limits: { receiz: life } }) =>
    life.retiredAt === undefined ? life.isRetired : pulse > life.retiredAt,
  );
  if (!grant) return undefined;
  const clause =
    grant.limits.receiz.retiredAt === undefined
      ? `rests on the root key ${nameOf(grant)}, which is retired and does not say since when`
      : `is dated after its root key, ${nameOf(grant)}, was retired`;
  return { reason: 'retired', grant, clause };
}

function purpose(grants: readonly Grant[], { corsair }: Use): Objection | undefined {
  const grant = grants.find(({ limits }) => limits.isNotForSigning || (corsair && !limits.corsair.isListed));
  return grant && beyond(grant, 'is not one that its owner lists for making statements');
}

function algorithm(grants: readonly Grant[], { scheme = ED25519 }: Use): Objection | undefined {
  const pssOnly = grants.find(({ limits }) => limits.isPssOnly);
  if (pssOnly && scheme.family !== 'RSA-PSS') return beyond(pssOnly, 'may be used with RSA-PSS alone');
  const [grant] = grants.filter(({ limits }) => limits.algorithm !== undefined);
  if (!grant || grants.some(({ limits }) => isAlgorithm(limits.algorithm, scheme))) return undefined;
  return beyond(grant, `may be used with the algorithm ${quote(grant.limits.algorithm ?? '')} alone`);
}

/** A key that belongs to a DID signs as no other DID, and signs a CPOE under no other name. Logs speak of others. */
function did(grants: readonly Grant[], { role, claimedIssuers = [], corsair }: Use): Objection | undefined {
  const bound = grants.filter(({ limits }) => limits.dids.length > 0);
  const names = corsair ? claimedIssuers : claimedIssuers.flatMap((name) => didOf(name) ?? []);
  const others = names.filter((name) => !bound.some((grant) => speaksFor(grant, name)));
  if (role !== 'issuer' || !bound[0] || others.length === 0) return undefined;
  const own = bound[0].limits.dids.find((each) => each !== others[0]) ?? '';
  return beyond(bound[0], `belongs to ${quote(own)}, not to ${others[0] ? quote(others[0]) : 'an unnamed issuer'}`);
}

function corsairScope(grants: readonly Grant[], { corsair, claimedIssuers = [] }: Use): Objection | undefined {
  for (const grant of grants.filter((each) => speaksFor(each, claimedIssuers[0]))) {
    const excess = corsair && beyondScope(grant.limits.corsair, corsair);
    if (excess) return beyond(grant, excess);
  }
  return undefined;
}

/** How a use exceeds a scope, as a clause that follows "the key". */
export function beyondScope(scope: CorsairScope, { purpose, source, frameworks }: CorsairUse): string | undefined {
  const check = (what: string, allowed: readonly Json[], used: readonly string[] | undefined): string | undefined => {
    if (allowed.length === 0) return undefined;
    // A holder must not escape a limit by leaving out the disclosure that would break it.
    if (!used) return `is limited to certain ${what}, and the CPOE withholds its own`;
    const permitted = new Set(allowed);
    const excess = used.filter((name) => !permitted.has(name));
    if (excess.length === 0) return undefined;
    return `is limited to the ${what} ${quoteAll(allowed.map(shown))}, which leaves out ${quoteAll(excess)}`;
  };
  return (
    check('purposes', scope.purposes, [purpose]) ??
    check('sources', scope.sources, [source]) ??
    check('frameworks', scope.frameworks, frameworks)
  );
}

/** `ES256` and `ESP256` are one way of signing, and so are `EdDSA` and `Ed25519`. */
function isAlgorithm(name: string | undefined, scheme: Scheme): boolean {
  const named = [...ALGORITHMS.values()].find((each) => each.name.toLowerCase() === name?.toLowerCase())?.scheme;
  const hashOf = (each: Scheme): unknown => 'hash' in each && each.hash;
  return named?.family === scheme.family && hashOf(named) === hashOf(scheme);
}

function speaksFor({ limits }: Grant, name: string | undefined): boolean {
  return limits.dids.every((each) => each === name);
}

function covers({ from, until }: Omit<Period, 'isOwnExpiry'>, time: Date): boolean {
  return (!from || time >= from) && (!until || time <= until);
}

function beyond(grant: Grant, clause: string): Objection {
  return { reason: 'purpose', grant, clause: `is signed by a key that ${clause}` };
}

function nameOf({ entry }: Grant): string {
  return quote(entry.name);
}
