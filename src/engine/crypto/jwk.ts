import { concat, fromBase64 } from '../encoding/bytes.ts';
import { TAG, writeDer, writeDerInteger } from '../encoding/der.ts';
import type { JsonObject } from '../encoding/json.ts';
import { MalformedError } from '../errors.ts';
import { type PublicKey, UnsupportedKeyError, isKeyType, publicKey } from './public-key.ts';

/** The members of a JWK that hold the public key itself. */
export const JWK_KEY_MEMBERS = ['kty', 'crv', 'x', 'y', 'n', 'e', 'pub'];

/** Reads the public part of a JWK (RFC 7517, 7518, 8037 and 9964). */
export function keyFromJwk(jwk: JsonObject): PublicKey {
  const member = (name: string): Uint8Array => {
    const text = jwk[name];
    const bytes = typeof text === 'string' ? fromBase64(text.trim()) : undefined;
    if (!bytes?.length) throw new MalformedError(`its JWK has no base64url "${name}"`);
    return bytes;
  };
  const { kty, crv, alg } = jwk;
  if (kty === 'OKP' && (crv === 'Ed25519' || crv === 'Ed448')) return publicKey(crv, member('x'));
  if (kty === 'EC' && isKeyType(crv) && crv.startsWith('P-')) return ecKey(crv, member('x'), member('y'));
  if (kty === 'RSA') return rsaKey(member('n'), member('e'));
  if (kty === 'AKP' && isKeyType(alg) && alg.startsWith('ML-DSA')) return publicKey(alg, member('pub'));
  throw new UnsupportedKeyError(
    `Sealcheck does not verify with a JWK of type ${JSON.stringify({ kty, crv, alg }).slice(0, 120)}`,
  );
}

export function ecKey(curve: PublicKey['type'], x: Uint8Array, y: Uint8Array): PublicKey {
  // Some writers drop a coordinate's leading zero bytes.
  const width = Math.ceil(Number(curve.slice(2)) / 8);
  const padded = [x, y].flatMap((part) => [new Uint8Array(Math.max(0, width - part.length)), part]);
  return publicKey(curve, concat([Uint8Array.of(4), ...padded]));
}

export function rsaKey(modulus: Uint8Array, exponent: Uint8Array): PublicKey {
  return publicKey('RSA', writeDer(TAG.sequence, writeDerInteger(modulus), writeDerInteger(exponent)));
}
