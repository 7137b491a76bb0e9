import { JWK_KEY_MEMBERS, keyFromJwk } from '../../crypto/jwk.ts';
import { UnsupportedKeyError } from '../../crypto/public-key.ts';
import { type Json, type JsonObject, asString, isJsonObject } from '../../encoding/json.ts';
import { MalformedError, attempt } from '../../errors.ts';
import { keyMaterial } from '../entry.ts';
import type { Found, TrustDocument } from './reader.ts';

/** A JWK, a JWK set, a bare list of JWKs, or a service's configuration with its set under `jwks`. */
export function readJwks({ json }: TrustDocument): Found[] | undefined {
  if (isJwk(json)) return [jwkMaterial(json)];
  const holder = isJsonObject(json) && isJsonObject(json.jwks) ? json.jwks : json;
  const list = isJsonObject(holder) ? holder.keys : holder;
  if (!Array.isArray(list) || !list.some(isJwk)) return undefined;
  // RFC 7517, section 5: a set's keys of other types and uses are passed over.
  return list.filter(isJwk).flatMap((jwk) => {
    const found = jwk.use === 'enc' ? undefined : attempt(() => jwkMaterial(jwk));
    if (!found || found instanceof UnsupportedKeyError) return [];
    if (found instanceof MalformedError) throw found;
    return [found];
  });
}

function jwkMaterial(jwk: JsonObject): Found {
  if (jwk.use === 'enc') throw new MalformedError('its key is meant for encryption, not for signatures');
  const kid = asString(jwk.kid);
  const others = Object.entries(jwk).filter(([name]) => name !== 'kid' && !JWK_KEY_MEMBERS.includes(name));
  const extra = {
    ...(kid !== undefined && { kid }),
    ...(others.length > 0 && { attributes: Object.fromEntries(others) }),
  };
  return { ...keyMaterial(keyFromJwk(jwk), extra), ...(kid && { name: kid }) };
}

function isJwk(json: Json | undefined): json is JsonObject {
  return isJsonObject(json) && 'kty' in json;
}
