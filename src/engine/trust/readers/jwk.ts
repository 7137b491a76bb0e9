import { JWK_KEY_MEMBERS, keyFromJwk } from '../../crypto/jwk.ts';
import type { PublicKey } from '../../crypto/public-key.ts';
import { type Json, type JsonObject, asString, isJsonObject } from '../../encoding/json.ts';
import { MalformedError } from '../../errors.ts';
import { keyMaterial } from '../entry.ts';
import { type FoundMaterial, type Reading, type TrustDocument, orSkipped } from './reader.ts';

/** A JWK, a JWK set, a bare list of JWKs, or a service's configuration with its set under `jwks`. */
export async function readJwks({ json }: TrustDocument): Promise<Reading> {
  if (isJwk(json)) return [jwkMaterial(json)];
  const holder = isJsonObject(json) && isJsonObject(json.jwks) ? json.jwks : json;
  const list = isJsonObject(holder) ? holder.keys : holder;
  if (!Array.isArray(list) || !list.some(isJwk)) return undefined;
  return Promise.all(
    list.filter(isJwk).map((jwk, index) => orSkipped(asString(jwk.kid), index, () => jwkMaterial(jwk))),
  );
}

export function signingKeyIn(jwk: JsonObject): PublicKey {
  if (jwk.use === 'enc') throw new MalformedError('its key is meant for encryption, not for signatures');
  return keyFromJwk(jwk);
}

function jwkMaterial(jwk: JsonObject): FoundMaterial {
  const kid = asString(jwk.kid);
  const others = Object.entries(jwk).filter(([name]) => name !== 'kid' && !JWK_KEY_MEMBERS.includes(name));
  const extra = {
    ...(kid !== undefined && { kid }),
    ...(others.length > 0 && { attributes: Object.fromEntries(others) }),
  };
  return { ...keyMaterial(signingKeyIn(jwk), extra), ...(kid && { name: kid }) };
}

function isJwk(json: Json | undefined): json is JsonObject {
  return isJsonObject(json) && 'kty' in json;
}
