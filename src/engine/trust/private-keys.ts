// Detects private keys, so that they can be refused.
import { isCoseKey, isPrivateCoseKey } from '../crypto/cose-key.ts';
import { sniffCbor } from '../encoding/cbor.ts';
import { type DerElement, TAG, membersOf, readDerElements, readDerSequence, readOid } from '../encoding/der.ts';
import { type Json, isJsonObject } from '../encoding/json.ts';
import { attempt, orUndefined } from '../errors.ts';

const PRIVATE_TEXT = /-----? ?BEGIN [A-Z0-9 ]*PRIVATE KEY|^\s*PuTTY-User-Key-File|AGE-SECRET-KEY-1/i;
const PRIVATE_JWK_MEMBERS = ['d', 'p', 'q', 'priv', 'k'];

const DER_FORMS = [isPkcs8, isEncryptedPkcs8, isSec1, isPkcs1, isDsa, isPkcs12];
/** The arcs of PKCS #5 and of PKCS #12's own ciphers. */
const PASSWORD_SCHEME = /^1\.2\.840\.113549\.1\.(?:5|12\.1)\.\d+$/;
/** PKCS #7's data and signed data. */
const PKCS12_CONTENT_TYPES = ['1.2.840.113549.1.7.1', '1.2.840.113549.1.7.2'];
const SEC1_OPTIONAL_TAGS = [0xa0, 0xa1];
/** The smallest keys that common tools make: a curve of 112 bits, and a modulus of 512. */
const MIN_SCALAR_BYTES = 14;
const MIN_MODULUS_BYTES = 64;

export function isPrivateKeyText(text: string): boolean {
  return PRIVATE_TEXT.test(text);
}

/**
 * Whether the DER is a private key. Each form is matched in full, because many harmless structures, such as a
 * time-stamp request, also start with a version.
 */
export function isPrivateKeyDer(der: Uint8Array): boolean {
  const members = orUndefined(attempt(() => readDerSequence(der))) ?? [];
  return DER_FORMS.some((isForm) => attempt(() => isForm(members)) === true);
}

/** RFC 5958, section 2. */
function isPkcs8([version, algorithm, key]: DerElement[]): boolean {
  return isVersion(version, 0, 1) && membersOf(algorithm)[0]?.tag === TAG.oid && key?.tag === TAG.octetString;
}

/** RFC 5958, section 3. Only the algorithm distinguishes this structure from a digest. */
function isEncryptedPkcs8([algorithm, data]: DerElement[]): boolean {
  return data?.tag === TAG.octetString && PASSWORD_SCHEME.test(readOid(membersOf(algorithm)[0]));
}

/** RFC 5915, section 3. An SNMP request has the same tags, but several values where a key has its curve or point. */
function isSec1([version, key, ...optional]: DerElement[]): boolean {
  const isCurveOrPoint = ({ tag, content }: DerElement): boolean =>
    SEC1_OPTIONAL_TAGS.includes(tag) && readDerElements(content).length === 1;
  const isScalar = key?.tag === TAG.octetString && key.content.length >= MIN_SCALAR_BYTES;
  return isVersion(version, 1) && isScalar && optional.every(isCurveOrPoint);
}

/** RFC 8017, appendix A.1.2. Any further primes follow the eight numbers. */
function isPkcs1([version, ...numbers]: DerElement[]): boolean {
  return isVersion(version, 0, 1) && areKeyNumbers(numbers.slice(0, 8), 8);
}

/** As OpenSSL writes it: p, q, g, and the public and the private number. */
function isDsa([version, ...numbers]: DerElement[]): boolean {
  return isVersion(version, 0) && areKeyNumbers(numbers, 5);
}

/** RFC 7292, section 4. Whether a key is inside cannot be seen without the password. */
function isPkcs12([version, safe]: DerElement[]): boolean {
  return isVersion(version, 3) && PKCS12_CONTENT_TYPES.includes(readOid(membersOf(safe)[0]));
}

function isVersion(element: DerElement | undefined, ...versions: number[]): boolean {
  return element?.tag === TAG.integer && element.content.length === 1 && versions.includes(element.content[0] ?? -1);
}

/** Whether there are exactly `count` integers, and the first is long enough to be a modulus. */
function areKeyNumbers(numbers: DerElement[], count: number): boolean {
  const hasModulus = (numbers[0]?.content.length ?? 0) >= MIN_MODULUS_BYTES;
  return hasModulus && numbers.length === count && numbers.every(({ tag }) => tag === TAG.integer);
}

/** Whether these bytes are a private or secret COSE_Key, or a set with one. */
export function holdsPrivateCoseKey(bytes: Uint8Array): boolean {
  return [sniffCbor(bytes)].flat().some((item) => isCoseKey(item) && isPrivateCoseKey(item));
}

/** Whether a private or secret JWK appears anywhere in the document. */
export function holdsPrivateJwk(json: Json | undefined): boolean {
  if (Array.isArray(json)) return json.some(holdsPrivateJwk);
  if (!isJsonObject(json)) return false;
  return (
    ('kty' in json && PRIVATE_JWK_MEMBERS.some((name) => name in json)) || Object.values(json).some(holdsPrivateJwk)
  );
}
