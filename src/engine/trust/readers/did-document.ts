import { JWK_KEY_MEMBERS } from '../../crypto/jwk.ts';
import { jcs } from '../../encoding/jcs.ts';
import { listAt, objectAt, textAt, valueAt } from '../../encoding/json-path.ts';
import { type Json, type JsonObject, asString, isJsonObject } from '../../encoding/json.ts';
import { parseTime } from '../../encoding/time.ts';
import { quote } from '../../encoding/wording.ts';
import { MalformedError } from '../../errors.ts';
import type { TrustEntry } from '../../report/trust-entry.ts';
import { keyMaterial } from '../entry.ts';
import { signingKeyIn } from './jwk.ts';
import { type Reading, type TrustDocument, orSkipped } from './reader.ts';

const JWK_LIMITS = ['key_ops', 'alg'];

/**
 * The JWKs of a DID document (W3C DID Core, section 5), alone or in the answer of Corsair's onboard route. Each keeps
 * its full id as `kid`, and its limits as attributes.
 */
export async function readDidDocument({ json: whole }: TrustDocument): Promise<Reading> {
  const json =
    valueAt(whole, 'files', 'didJson', 'content') ?? valueAt(whole, 'data', 'files', 'didJson', 'content') ?? whole;
  if (!isJsonObject(json) || !(json.verificationMethod ?? json.assertionMethod)) return undefined;
  const did = asString(json.id);
  if (!did?.startsWith('did:')) throw new MalformedError('it is a DID document without a DID as its "id"');

  const idOf = (method: Json): string => (asString(method) ?? textAt(method, 'id') ?? '').replace(/^(?=#)/, () => did);
  const asserting = listAt(json, 'assertionMethod');
  const assertingIds = new Set(asserting.map(idOf));
  const methods = [...listAt(json, 'verificationMethod'), ...asserting].filter((method) => isJsonObject(method));
  // A document may list one key twice, to log in under one id and to make statements under another.
  const materialOf = (method: JsonObject): string =>
    jcs(JWK_KEY_MEMBERS.map((name) => valueAt(method, 'publicKeyJwk', name) ?? null));
  const assertingKeys = new Set(methods.filter((method) => assertingIds.has(idOf(method))).map(materialOf));

  const keys = methods.map((method, index) => {
    const { publicKeyJwk: jwk, corsairScope } = method;
    const kid = idOf(method);
    const expires = readEnd(method, 'expires', kid);
    const attributes = {
      did,
      assertionMethod: assertingKeys.has(materialOf(method)),
      ...(json.assertionMethod === undefined && { noAssertionMethods: true }),
      ...Object.fromEntries(
        Object.entries(objectAt(method, 'publicKeyJwk')).filter(([name]) => JWK_LIMITS.includes(name)),
      ),
      ...readScope(corsairScope, kid),
      ...(expires && { expires: expires.toISOString() }),
    };
    const name = methods.length > 1 ? `${did}#${kid.slice(kid.indexOf('#') + 1)}` : did;
    const retirement = readRetirement(method, kid);
    return orSkipped(kid, index, () => {
      if (!isJsonObject(jwk)) throw new MalformedError('it is not given as a JWK');
      return { ...keyMaterial(signingKeyIn(jwk), { kid, attributes }), name, ...retirement };
    });
  });
  return Promise.all(keys);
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
 * Reads when a listed key was retired: from Corsair's `validUntil`, or from `expires` and `revoked` (W3C Controlled
 * Identifiers). `validFrom` is not kept, because it can be a mere file date.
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
