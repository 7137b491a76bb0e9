// COSE_Key (RFC 9052, section 7), with the key types of RFC 9053, 8230 and 9964.
import { type Cbor, type CborMap, asBytes } from '../encoding/cbor-value.ts';
import { MalformedError } from '../errors.ts';
import { lazy } from '../lazy.ts';
import { ecKey, rsaKey } from './jwk.ts';
import { type KeyType, type PublicKey, UnsupportedKeyError, publicKey } from './public-key.ts';

export const KEY_LABEL = { kty: 1, kid: 2, alg: 3, operations: 4 } as const;
const KTY = { okp: 1, ec2: 2, rsa: 3, symmetric: 4, akp: 7 } as const;

const byNumber = (types: Record<number, KeyType>): Map<Cbor | undefined, KeyType> =>
  new Map(Object.entries(types).map(([number, type]) => [Number(number), type]));
const EC2_CURVES = byNumber({ 1: 'P-256', 2: 'P-384', 3: 'P-521' });
const OKP_CURVES = byNumber({ 6: 'Ed25519', 7: 'Ed448' });
const AKP_ALGORITHMS = byNumber({ [-48]: 'ML-DSA-44', [-49]: 'ML-DSA-65', [-50]: 'ML-DSA-87' });

/** For each key type, the labels that hold a secret. */
const PRIVATE_LABELS = new Map<Cbor | undefined, number[]>([
  [KTY.okp, [-4]],
  [KTY.ec2, [-4]],
  [KTY.rsa, [-3, -4, -5, -6, -7, -8, -9]],
  [KTY.symmetric, [-1]],
  [KTY.akp, [-2]],
]);

export function isCoseKey(item: Cbor | undefined): item is CborMap {
  return item instanceof Map && typeof item.get(KEY_LABEL.kty) === 'number';
}

export function isPrivateCoseKey(key: CborMap): boolean {
  return PRIVATE_LABELS.get(key.get(KEY_LABEL.kty))?.some((label) => key.has(label)) ?? false;
}

export async function keyFromCoseKey(key: CborMap): Promise<PublicKey> {
  const member = (label: number): Uint8Array => {
    const bytes = asBytes(key.get(label));
    if (!bytes?.length) throw new MalformedError(`its COSE key has no bytes under label ${label}`);
    return bytes;
  };
  const kty = key.get(KEY_LABEL.kty);
  const ec2 = kty === KTY.ec2 && EC2_CURVES.get(key.get(-1));
  const okp = kty === KTY.okp && OKP_CURVES.get(key.get(-1));
  const akp = kty === KTY.akp && AKP_ALGORITHMS.get(key.get(KEY_LABEL.alg));
  const sign = key.get(-3);
  if (ec2)
    return typeof sign === 'boolean' ? decompressPoint(ec2, member(-2), sign) : ecKey(ec2, member(-2), member(-3));
  if (okp) return publicKey(okp, member(-2));
  if (akp) return publicKey(akp, member(-1));
  if (kty === KTY.rsa) return rsaKey(member(-1), member(-2));
  throw new UnsupportedKeyError('its COSE key is of a type that Sealcheck does not verify with');
}

/** RFC 9053, 7.1.1: y may be given by its sign bit alone. */
async function decompressPoint(curve: KeyType, x: Uint8Array, odd: boolean): Promise<PublicKey> {
  const { p256, p384, p521 } = await lazy(import('@noble/curves/nist.js'));
  const { Point } = curve === 'P-256' ? p256 : curve === 'P-384' ? p384 : p521;
  try {
    return publicKey(curve, Point.fromBytes(Uint8Array.from([odd ? 3 : 2, ...x])).toBytes(false));
  } catch {
    throw new MalformedError(`its COSE key is not a point on ${curve}`);
  }
}
