// Parses the limits on a trusted key into typed values. An entry stores them in the form that its file used.
import { unique } from '../collections.ts';
import { isPssOnly } from '../crypto/public-key.ts';
import { asBigCount, listAt, objectAt } from '../encoding/json-path.ts';
import { type Json, type JsonObject, asString } from '../encoding/json.ts';
import { parseTime } from '../encoding/time.ts';
import type { TrustEntry, TrustMaterial, TrustRole } from '../report/trust-entry.ts';
import { dataOf } from './entry.ts';
import { subjectSpkiOf } from './x509/subject-key.ts';

export interface Limits {
  revoked: boolean;
  /** Set by a JWK's `use` or `key_ops`, or if the key's DID document lists only other keys for making statements. */
  isNotForSigning: boolean;
  role: TrustRole | undefined;
  period: Period | undefined;
  /** The DIDs that the key belongs to: the one in its `kid`, and that of the document which listed it. */
  dids: string[];
  /** As JOSE and COSE name it, such as `ES256`. */
  algorithm: string | undefined;
  isPssOnly: boolean;
  corsair: CorsairScope & { isListed: boolean };
  /** In pulses, Receiz's unit of time. */
  receiz: { activeFrom: bigint | undefined; retiredAt: bigint | undefined; isRetired: boolean };
}

/** Both ends are included. A bound that cannot be parsed becomes an invalid `Date`, so no time is in the period. */
export interface Period {
  from: Date | undefined;
  until: Date | undefined;
  /** True if the period is just the expiry that the key's owner published, and the user has set none. */
  isOwnExpiry: boolean;
}

/** An empty list sets no limit. */
export interface CorsairScope {
  purposes: Json[];
  sources: Json[];
  frameworks: Json[];
}

export function readLimits(entry: TrustEntry): Limits {
  const { attributes = {}, kid, role, revoked = false } = entry;
  const { assertionMethod, noAssertionMethods, alg, activeFromPulse, retiredAtPulse, status } = attributes;
  return {
    revoked,
    isNotForSigning: isForOtherUse(entry) || (assertionMethod === false && noAssertionMethods !== true),
    role,
    period: periodOf(entry),
    dids: unique([didOf(kid), asString(attributes.did)].filter((did) => did !== undefined)),
    algorithm: asString(alg),
    isPssOnly: entry.kind === 'certificate' ? isPssOnly(subjectSpkiOf(dataOf(entry))) : attributes.pssOnly === true,
    corsair: { ...readCorsairScope(objectAt(attributes, 'corsairScope')), isListed: assertionMethod !== false },
    receiz: {
      activeFrom: asBigCount(activeFromPulse),
      retiredAt: asBigCount(retiredAtPulse),
      isRetired: status === 'retired',
    },
  };
}

/** RFC 7517, 4.2 and 4.3. */
function isForOtherUse({ attributes: { use, key_ops: operations } = {} }: TrustMaterial): boolean {
  const signs = Array.isArray(operations) && operations.some((name) => name === 'verify' || name === 'sign');
  return use === 'enc' || (operations !== undefined && !signs);
}

function readCorsairScope(scope: JsonObject): CorsairScope {
  return {
    purposes: listAt(scope, 'purpose'),
    sources: listAt(scope, 'allowedSources'),
    frameworks: listAt(scope, 'frameworks'),
  };
}

/** The DID in a name such as `did:web:example.org#key-1`. */
export function didOf(name: string | undefined): string | undefined {
  return name?.startsWith('did:') ? name.split(/[#?/]/, 1)[0] : undefined;
}

function periodOf({ validFrom, validUntil, attributes }: TrustEntry): Period | undefined {
  if (!validFrom && !validUntil) return undefined;
  const bound = (text: string | undefined): Date | undefined => (text ? (parseTime(text) ?? new Date(NaN)) : undefined);
  const isOwnExpiry = !validFrom && !!attributes?.did && validUntil === attributes.expires;
  return { from: bound(validFrom), until: bound(validUntil), isOwnExpiry };
}
