import { isCoseKey, isPrivateCoseKey } from '../crypto/cose-key.ts';
import { sniffCbor } from '../encoding/cbor.ts';
import { TAG, readDerSequence } from '../encoding/der.ts';
import { type Json, isJsonObject } from '../encoding/json.ts';
import { attempt, orUndefined } from '../errors.ts';

const PRIVATE_TEXT = /-----? ?BEGIN [A-Z0-9 ]*PRIVATE KEY|^\s*PuTTY-User-Key-File|AGE-SECRET-KEY-1/i;
const PRIVATE_JWK_MEMBERS = ['d', 'p', 'q', 'priv', 'k'];

export function isPrivateKeyText(text: string): boolean {
  return PRIVATE_TEXT.test(text);
}

/** PKCS #8 (plain or encrypted), PKCS #1, SEC 1 and PKCS #12. No public structure starts as these do. */
export function isPrivateKeyDer(der: Uint8Array): boolean {
  const [first, second] = orUndefined(attempt(() => readDerSequence(der))) ?? [];
  if (!first || !second) return false;
  const versioned = first.tag === TAG.integer && first.content.length === 1;
  return versioned || (first.tag === TAG.sequence && second.tag === TAG.octetString);
}

/** Whether these bytes are a private or secret COSE_Key, or a set with one. */
export function holdsPrivateCoseKey(bytes: Uint8Array): boolean {
  return [sniffCbor(bytes)].flat().some((item) => isCoseKey(item) && isPrivateCoseKey(item));
}

/** Whether a private or secret JWK stands anywhere in the document. */
export function holdsPrivateJwk(json: Json | undefined): boolean {
  if (Array.isArray(json)) return json.some(holdsPrivateJwk);
  if (!isJsonObject(json)) return false;
  return (
    ('kty' in json && PRIVATE_JWK_MEMBERS.some((name) => name in json)) || Object.values(json).some(holdsPrivateJwk)
  );
}
