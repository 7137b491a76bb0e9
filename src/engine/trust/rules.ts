// One rule for each kind of limit on a trusted key. docs/reference/trust.md states them for users. To add a limit,
// parse it in `limits.ts`, and add a rule to `RULES`.
import { ALGORITHMS } from '../cose/algorithms.ts';
import { type Scheme, pure } from '../crypto/signature.ts';
import { toDisplayText } from '../encoding/json-path.ts';
import type { Json } from '../encoding/json.ts';
import { formatTime } from '../encoding/time.ts';
import { quote, quoteAll } from '../encoding/wording.ts';
import { type CorsairScope, type Period, didOf } from './limits.ts';
import type { Listing } from './listings.ts';
import type { CorsairUse, Signing } from './signing.ts';
import { type Grant, allowsRole } from './trust.ts';

export type Reason = 'revoked' | 'period' | 'purpose' | 'not-active' | 'retired';

/** Why a key that the user has an entry for does not vouch for this signature. */
export interface Objection {
  reason: Reason;
  /** The entry that sets the limit. */
  grant: Grant;
  /** The reason in words, as a clause that follows "It" or "The receipt". */
  clause: string;
}

/**
 * How a key was used. `times` holds the claimed date and the earliest witnessed time, if known. `at` is the evaluation
 * time.
 */
export type KeyUse = Omit<Signing, 'key' | 'codes'> & { times: Date[]; at: Date };

/** Returns an objection if the use breaks a limit. `grants` are all the trust entries for the key. */
type Rule = (grants: readonly Grant[], use: KeyUse) => Objection | undefined;

const ED25519 = pure('Ed25519');

/** Most serious first, because only the first objection is reported. */
const RULES: Rule[] = [revocationRule, periodRule, pulseRule, purposeRule, algorithmRule, didRule, corsairScopeRule];

/** Applies every rule to the entries for one key. Returns the most serious objection, or undefined if there is none. */
export function objectionTo(grants: readonly Grant[], use: KeyUse): Objection | undefined {
  return RULES.map((rule) => rule(grants, use)).find(Boolean);
}

/** Objects if any entry for the key is revoked. */
export function revocationRule(grants: readonly Grant[]): Objection | undefined {
  const grant = grants.find(({ limits }) => limits.revoked);
  return (
    grant && {
      reason: 'revoked',
      grant,
      clause: `${grant.entry.kind === 'sigstore-root' ? 'rests on' : 'is signed by'} ${nameOf(grant)}, which you have revoked`,
    }
  );
}

/**
 * Objects unless each time falls in at least one of the periods that the entries set for this role. An entry with no
 * period does not cancel the periods of the others.
 */
export function periodRule(grants: readonly Grant[], { role, times, at }: KeyUse): Objection | undefined {
  const limited = grants.filter(({ limits }) => limits.period && allowsRole(limits, role));
  const periods = limited.flatMap(({ limits }) => limits.period ?? []);
  const [[grant], [first]] = [limited, periods];
  if (!grant || !first) return undefined;
  const outside = times.find((time) => !periods.some((each) => covers(each, time)));
  // Undated evidence passes only if the limit is the owner's published expiry and that has not passed yet: the evidence
  // must then have been signed before it.
  const isMet = times.length > 0 ? !outside : periods.some((each) => each.isOwnExpiry && covers(each, at));
  if (isMet) return undefined;
  const when = outside ? `is dated ${formatTime(outside)}` : 'states no time of signing';
  const bounds = [first.from && `from ${formatTime(first.from)}`, first.until && `until ${formatTime(first.until)}`];
  const clause = `${when}, but you trust ${nameOf(grant)} only ${bounds.filter(Boolean).join(' ')}`;
  return { reason: 'period', grant, clause };
}

/** Objects if any verified time is outside the period for which a Sigstore root lists the service. */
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

/**
 * Objects if Receiz evidence is dated, in pulses, outside the life of its root key. The earliest start among the
 * entries counts, and a retirement in any entry applies.
 */
function pulseRule(grants: readonly Grant[], { receiz }: KeyUse): Objection | undefined {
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

/** Objects if any entry says that the key is not for signing or, for a CPOE, is not listed under `assertionMethod`. */
function purposeRule(grants: readonly Grant[], { corsair }: KeyUse): Objection | undefined {
  const grant = grants.find(({ limits }) => limits.isNotForSigning || (corsair && !limits.corsair.isListed));
  return grant && purposeObjection(grant, 'is not one that its owner lists for making statements');
}

/** Objects if the key is limited to signature algorithms other than the one used. */
function algorithmRule(grants: readonly Grant[], { scheme = ED25519 }: KeyUse): Objection | undefined {
  const pssOnly = grants.find(({ limits }) => limits.isPssOnly);
  if (pssOnly && scheme.family !== 'RSA-PSS') return purposeObjection(pssOnly, 'may be used with RSA-PSS alone');
  const [grant] = grants.filter(({ limits }) => limits.algorithm !== undefined);
  if (!grant || grants.some(({ limits }) => isAlgorithm(limits.algorithm, scheme))) return undefined;
  return purposeObjection(grant, `may be used with the algorithm ${quote(grant.limits.algorithm ?? '')} alone`);
}

/**
 * Objects if the key belongs to a DID and the evidence claims another DID as its issuer or, in a CPOE, any other name.
 * This applies only to issuers, because a log signs for other parties' statements.
 */
function didRule(grants: readonly Grant[], { role, claimedIssuers = [], corsair }: KeyUse): Objection | undefined {
  const bound = grants.filter(({ limits }) => limits.dids.length > 0);
  const names = corsair ? claimedIssuers : claimedIssuers.flatMap((name) => didOf(name) ?? []);
  const others = names.filter((name) => !bound.some((grant) => maySignAs(grant, name)));
  if (role !== 'issuer' || !bound[0] || others.length === 0) return undefined;
  const own = bound[0].limits.dids.find((each) => each !== others[0]) ?? '';
  return purposeObjection(
    bound[0],
    `belongs to ${quote(own)}, not to ${others[0] ? quote(others[0]) : 'an unnamed issuer'}`,
  );
}

/** Objects if a CPOE's purpose, source or frameworks are outside the scope that an entry gives the key. */
function corsairScopeRule(grants: readonly Grant[], { corsair, claimedIssuers = [] }: KeyUse): Objection | undefined {
  for (const grant of grants.filter((each) => maySignAs(each, claimedIssuers[0]))) {
    const excess = corsair && beyondScope(grant.limits.corsair, corsair);
    if (excess) return purposeObjection(grant, excess);
  }
  return undefined;
}

/** Says how a use exceeds a scope, as a clause that follows "the key". Undefined if the use is within the scope. */
export function beyondScope(scope: CorsairScope, { purpose, source, frameworks }: CorsairUse): string | undefined {
  const check = (what: string, allowed: readonly Json[], used: readonly string[] | undefined): string | undefined => {
    if (allowed.length === 0) return undefined;
    // Treat withheld values as out of scope, or a holder could escape the limit by leaving out a disclosure.
    if (!used) return `is limited to certain ${what}, and the CPOE withholds its own`;
    const permitted = new Set(allowed);
    const excess = used.filter((name) => !permitted.has(name));
    if (excess.length === 0) return undefined;
    return `is limited to the ${what} ${quoteAll(allowed.map(toDisplayText))}, which leaves out ${quoteAll(excess)}`;
  };
  return (
    check('purposes', scope.purposes, [purpose]) ??
    check('sources', scope.sources, [source]) ??
    check('frameworks', scope.frameworks, frameworks)
  );
}

/** Whether `name` denotes this scheme. `ES256` and `ESP256` count as the same, as do `EdDSA` and `Ed25519`. */
function isAlgorithm(name: string | undefined, scheme: Scheme): boolean {
  const named = [...ALGORITHMS.values()].find((each) => each.name.toLowerCase() === name?.toLowerCase())?.scheme;
  const hashOf = (each: Scheme): unknown => 'hash' in each && each.hash;
  return named?.family === scheme.family && hashOf(named) === hashOf(scheme);
}

function maySignAs({ limits }: Grant, name: string | undefined): boolean {
  return limits.dids.every((each) => each === name);
}

function covers({ from, until }: Omit<Period, 'isOwnExpiry'>, time: Date): boolean {
  return (!from || time >= from) && (!until || time <= until);
}

function purposeObjection(grant: Grant, clause: string): Objection {
  return { reason: 'purpose', grant, clause: `is signed by a key that ${clause}` };
}

function nameOf({ entry }: Grant): string {
  return quote(entry.name);
}
