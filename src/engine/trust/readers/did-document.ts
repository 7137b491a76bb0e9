import { keyFromJwk } from '../../crypto/jwk.ts';
import { UnsupportedKeyError } from '../../crypto/public-key.ts';
import { listAt, textAt } from '../../encoding/json-path.ts';
import { type Json, type JsonObject, asString, isJsonObject } from '../../encoding/json.ts';
import { parseTime } from '../../encoding/time.ts';
import { quote } from '../../encoding/wording.ts';
import { MalformedError, attempt } from '../../errors.ts';
import { type TrustEntry, keyMaterial } from '../entry.ts';
import type { Found, TrustDocument } from './reader.ts';

/**
 * The JWKs of a DID document (W3C DID Core, section 5). Each keeps its full id as `kid`, and as attributes the
 * document's `did`, whether it is an `assertionMethod`, and any `corsairScope` and `expires`.
 */
export function readDidDocument({ json }: TrustDocument): Found[] | undefined {
  if (!isJsonObject(json) || !(json.verificationMethod ?? json.assertionMethod)) return undefined;
  const did = asString(json.id);
  if (!did?.startsWith('did:')) throw new MalformedError('it is a DID document without a DID as its "id"');

  const idOf = (method: Json): string => (asString(method) ?? textAt(method, 'id') ?? '').replace(/^(?=#)/, () => did);
  const asserting = listAt(json, 'assertionMethod');
  const assertingIds = new Set(asserting.map(idOf));
  const methods = [...listAt(json, 'verificationMethod'), ...asserting].filter((method) => isJsonObject(method));
  return methods.flatMap((method) => {
    const { publicKeyJwk: jwk, corsairScope } = method;
    const key = isJsonObject(jwk) && jwk.use !== 'enc' ? attempt(() => keyFromJwk(jwk)) : undefined;
    if (!key || key instanceof UnsupportedKeyError) return [];
    if (key instanceof MalformedError) throw key;
    const kid = idOf(method);
    const expires = readEnd(method, 'expires', kid);
    const attributes = {
      did,
      assertionMethod: assertingIds.has(kid),
      ...readScope(corsairScope, kid),
      ...(expires && { expires: expires.toISOString() }),
    };
    const name = methods.length > 1 ? `${did}#${kid.slice(kid.indexOf('#') + 1)}` : did;
    return { ...keyMaterial(key, { kid, attributes }), name, ...readRetirement(method, kid) };
  });
}

/** A limit that cannot be understood is an error: skipping it would widen trust. */
function readScope(corsairScope: Json | undefined, kid: string): JsonObject {
  if (corsairScope === undefined) return {};
  const lists = ['frameworks', 'allowedSources', 'purpose'];
  if (isJsonObject(corsairScope) && lists.every((name) => Array.isArray(corsairScope[name] ?? []))) {
    return { corsairScope };
  }
  throw new MalformedError(`its key ${quote(kid)} has a "corsairScope" that is not made of lists`);
}

/**
 * A retired key stays listed: under Corsair's `validUntil`, or `expires` and `revoked` (W3C Controlled Identifiers).
 * Its `validFrom` can be a mere file date, so that is not kept.
 */
function readRetirement(method: JsonObject, kid: string): Pick<TrustEntry, 'validUntil' | 'revoked'> {
  const ends = ['validUntil', 'expires'].flatMap((member) => readEnd(method, member, kid)?.getTime() ?? []);
  return {
    ...(ends.length > 0 && { validUntil: new Date(Math.min(...ends)).toISOString() }),
    ...(!!method.revoked && { revoked: true }),
  };
}

function readEnd(method: JsonObject, member: string, kid: string): Date | undefined {
  if ((method[member] ?? null) === null) return undefined;
  const time = parseTime(asString(method[member]) ?? '');
  if (!time) throw new MalformedError(`its key ${quote(kid)} has a "${member}" that is not a time`);
  return time;
}
