// The signature around a certificate or a revocation list (RFC 5280, 4.1.1 and 5.1.1).
import type { PublicKey } from '../../crypto/public-key.ts';
import { type Scheme, ecdsa, isWeakKey, pure, rsaPkcs1, rsaPss, verifySignature } from '../../crypto/signature.ts';
import { concat, equalBytes, toHex } from '../../encoding/bytes.ts';
import {
  type DerElement,
  TAG,
  contentOf,
  membersOf,
  readCount,
  readDerSequence,
  readOid,
  withoutLeadingZeros,
  writeDer,
  writeDerInteger,
} from '../../encoding/der.ts';
import { MalformedError, attempt, orUndefined } from '../../errors.ts';
import type { HashName } from '../../platform.ts';

export interface Signed {
  body: DerElement;
  /** Undefined for an algorithm that Sealcheck does not accept, such as any with SHA-1. */
  scheme: Scheme | undefined;
  signature: Uint8Array;
}

export type SignatureState = 'good' | 'bad' | 'unsupported';

const SCHEMES = new Map([
  ['1.2.840.113549.1.1.11', rsaPkcs1('SHA-256')],
  ['1.2.840.113549.1.1.12', rsaPkcs1('SHA-384')],
  ['1.2.840.113549.1.1.13', rsaPkcs1('SHA-512')],
  ['1.2.840.10045.4.3.2', ecdsa('SHA-256')],
  ['1.2.840.10045.4.3.3', ecdsa('SHA-384')],
  ['1.2.840.10045.4.3.4', ecdsa('SHA-512')],
  ['1.3.101.112', pure('Ed25519')],
  ['1.3.101.113', pure('Ed448')],
  ['2.16.840.1.101.3.4.3.17', pure('ML-DSA-44')],
  ['2.16.840.1.101.3.4.3.18', pure('ML-DSA-65')],
  ['2.16.840.1.101.3.4.3.19', pure('ML-DSA-87')],
]);
const HASHES = new Map<string, HashName>([
  ['2.16.840.1.101.3.4.2.1', 'SHA-256'],
  ['2.16.840.1.101.3.4.2.2', 'SHA-384'],
  ['2.16.840.1.101.3.4.2.3', 'SHA-512'],
]);
const RSA_PSS = '1.2.840.113549.1.1.10';
const MGF1 = '1.2.840.113549.1.1.8';
const DEFAULT_SALT_BYTES = 20;

export function readSigned(der: Uint8Array): Signed {
  const [body, algorithm, value, extra] = readDerSequence(der);
  const bits = contentOf(value, TAG.bitString);
  if (!body || !algorithm || bits[0] !== 0 || extra) throw new MalformedError('it is not a signed X.509 structure');
  // In both structures the first SEQUENCE of the signed part repeats the algorithm.
  const inner = membersOf(body).find(({ tag }) => tag === TAG.sequence);
  if (!inner || !equalBytes(inner.encoded, algorithm.encoded)) {
    throw new MalformedError('it names two different signature algorithms');
  }
  const [id, parameters] = membersOf(algorithm);
  const oid = readOid(id);
  return { body, scheme: oid === RSA_PSS ? readPss(parameters) : SCHEMES.get(oid), signature: bits.subarray(1) };
}

/** In hex. Some authorities have issued negative ones, and -1 is not 255. */
export function readSerial(content: Uint8Array): string {
  const number = BigInt.asIntN(content.length * 8, BigInt(`0x0${toHex(content)}`));
  const digits = (number < 0 ? -number : number).toString(16);
  return (number < 0 ? '-' : '') + digits.padStart(digits.length + (digits.length % 2), '0');
}

/** `key` is undefined where it is of a type that Sealcheck does not verify with. */
export async function checkSigned({ body, scheme, signature }: Signed, key?: PublicKey): Promise<SignatureState> {
  if (!scheme || !key || isWeakKey(key)) return 'unsupported';
  const plain = scheme.family === 'ECDSA' ? toFixedWidth(signature, (key.bytes.length - 1) / 2) : signature;
  return plain && (await verifySignature(scheme, key, plain, body.encoded)) ? 'good' : 'bad';
}

/** RFC 4055, section 3.1. The hash defaults to SHA-1, and WebCrypto takes no other hash for the mask. */
function readPss(parameters: DerElement | undefined): Scheme | undefined {
  const members = membersOf(parameters);
  const [digest, mask, salt] = [0xa0, 0xa1, 0xa2].map((tag) => {
    const member = members.find((candidate) => candidate.tag === tag);
    return member && membersOf(member, tag)[0];
  });
  if (!digest || !mask) return undefined;
  const hashOf = (identifier?: DerElement): HashName | undefined => HASHES.get(readOid(membersOf(identifier)[0]));
  const [maskId, maskDigest] = membersOf(mask);
  const hash = hashOf(digest);
  if (!hash || readOid(maskId) !== MGF1 || hashOf(maskDigest) !== hash) return undefined;
  return rsaPss(hash, salt ? readCount(contentOf(salt, TAG.integer)) : DEFAULT_SALT_BYTES);
}

/** From the DER of r and s, which must be their one right encoding. */
function toFixedWidth(der: Uint8Array, width: number): Uint8Array | undefined {
  const numbers = (orUndefined(attempt(() => readDerSequence(der))) ?? []).map(({ content }) =>
    withoutLeadingZeros(content),
  );
  if (numbers.length !== 2 || numbers.some(({ length }) => length > width)) return undefined;
  if (!equalBytes(der, writeDer(TAG.sequence, ...numbers.map(writeDerInteger)))) return undefined;
  return concat(numbers.flatMap((number) => [new Uint8Array(width - number.length), number]));
}
