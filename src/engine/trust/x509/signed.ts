// The signature around a certificate or a revocation list (RFC 5280, 4.1.1 and 5.1.1).
import { verifyDerSignature } from '../../crypto/der-signature.ts';
import type { PublicKey } from '../../crypto/public-key.ts';
import { type Scheme, ecdsa, isWeakKey, pure, rsaPkcs1, rsaPss } from '../../crypto/signature.ts';
import { equalBytes, toHex } from '../../encoding/bytes.ts';
import { type DerElement, TAG, contentOf, membersOf, readCount, readDerSequence, readOid } from '../../encoding/der.ts';
import { MalformedError } from '../../errors.ts';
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
  return { body, scheme: readScheme(algorithm), signature: bits.subarray(1) };
}

/** From an AlgorithmIdentifier. Undefined for one that Sealcheck does not accept. */
export function readScheme(identifier: DerElement | undefined): Scheme | undefined {
  const [id, parameters] = membersOf(identifier);
  const oid = readOid(id);
  return oid === RSA_PSS ? readPss(parameters) : SCHEMES.get(oid);
}

export function readHashName(identifier: DerElement | undefined): HashName | undefined {
  return HASHES.get(readOid(membersOf(identifier)[0]));
}

/** A serial number in hex, with its sign: some authorities have issued negative ones, and -1 must differ from 255. */
export function readSerial(content: Uint8Array): string {
  const number = BigInt.asIntN(content.length * 8, BigInt(`0x0${toHex(content)}`));
  const digits = (number < 0 ? -number : number).toString(16);
  return (number < 0 ? '-' : '') + digits.padStart(digits.length + (digits.length % 2), '0');
}

/** `key` is undefined where it is of a type that Sealcheck does not verify with. */
export async function checkSigned({ body, scheme, signature }: Signed, key?: PublicKey): Promise<SignatureState> {
  if (!scheme || !key || isWeakKey(key)) return 'unsupported';
  return (await verifyDerSignature(scheme, key, signature, body.encoded)) ? 'good' : 'bad';
}

/** RFC 4055, section 3.1. The hash defaults to SHA-1, and WebCrypto takes no other hash for the mask. */
function readPss(parameters: DerElement | undefined): Scheme | undefined {
  const members = membersOf(parameters);
  const [digest, mask, salt] = [0xa0, 0xa1, 0xa2].map((tag) => {
    const member = members.find((candidate) => candidate.tag === tag);
    return member && membersOf(member, tag)[0];
  });
  if (!digest || !mask) return undefined;
  const [maskId, maskDigest] = membersOf(mask);
  const hash = readHashName(digest);
  if (!hash || readOid(maskId) !== MGF1 || readHashName(maskDigest) !== hash) return undefined;
  return rsaPss(hash, salt ? readCount(contentOf(salt, TAG.integer)) : DEFAULT_SALT_BYTES);
}
