// Verifies signatures under any supported key. Uses WebCrypto where it has the algorithm, and otherwise noble, which is
// loaded on demand.
import { latin1, unshared } from '../encoding/bytes.ts';
import { readDerSequence, withoutLeadingZeros } from '../encoding/der.ts';
import { PlatformError } from '../errors.ts';
import { requireFeature } from '../features.ts';
import { lazy } from '../lazy.ts';
import type { HashName } from '../platform.ts';
import { boundedCache } from './cache.ts';
import { verifyEd25519 } from './ed25519.ts';
import { type KeyType, type PublicKey, spkiOf } from './public-key.ts';

/** A signature algorithm and the key types that it accepts. An ECDSA signature is r and s at the curve's width. */
export type Scheme = { keys: readonly KeyType[] } & (
  | { family: 'ECDSA' | 'RSASSA-PKCS1-v1_5'; hash: HashName }
  | { family: 'RSA-PSS'; hash: HashName; saltBytes: number }
  | { family: 'pure' }
);

const MIN_RSA_BITS = 2048;
const ML_DSA = { 'ML-DSA-44': 'ml_dsa44', 'ML-DSA-65': 'ml_dsa65', 'ML-DSA-87': 'ml_dsa87' } as const;
const importedKeys = boundedCache<Promise<CryptoKey | undefined>>(1024);

export function ecdsa(hash: HashName, curve?: KeyType): Scheme {
  return { family: 'ECDSA', hash, keys: curve ? [curve] : ['P-256', 'P-384', 'P-521'] };
}

export function rsaPkcs1(hash: HashName): Scheme {
  return { family: 'RSASSA-PKCS1-v1_5', hash, keys: ['RSA'] };
}

export function rsaPss(hash: HashName, saltBytes: number): Scheme {
  return { family: 'RSA-PSS', hash, saltBytes, keys: ['RSA'] };
}

/** EdDSA or ML-DSA over the message itself, with an empty context. */
export function pure(...keys: KeyType[]): Scheme {
  return { family: 'pure', keys };
}

/** Also returns false if the key does not fit the scheme, or is not a valid key. */
export async function verifySignature(
  scheme: Scheme,
  key: PublicKey,
  signature: Uint8Array,
  message: Uint8Array,
): Promise<boolean> {
  if (!scheme.keys.includes(key.type)) return false;
  if (scheme.family === 'pure') return verifyPure(key, signature, message);
  const { family: name, hash } = scheme;
  const imported = await importKey(key, name === 'ECDSA' ? { name, namedCurve: key.type } : { name, hash });
  const algorithm = { name, hash, ...(scheme.family === 'RSA-PSS' && { saltLength: scheme.saltBytes }) };
  return !!imported && verifyNatively(algorithm, imported, signature, message);
}

/** Whether an RSA key's modulus or exponent is small enough to allow forgery (RFC 8230, section 6.1). */
export function isWeakKey({ type, bytes }: PublicKey): boolean {
  if (type !== 'RSA') return false;
  const [modulus = [], exponent = []] = readDerSequence(bytes).map(({ content }) => withoutLeadingZeros(content));
  const bits = modulus.length * 8 - (Math.clz32(modulus[0] ?? 0) - 24);
  return bits < MIN_RSA_BITS || (exponent.length < 2 && (exponent[0] ?? 0) < 3);
}

async function verifyPure(key: PublicKey, signature: Uint8Array, message: Uint8Array): Promise<boolean> {
  const { type, bytes } = key;
  if (type === 'Ed25519') return verifyEd25519(bytes, signature, message);
  // Always use noble for Ed448: browsers lack it, and a single implementation treats edge-case points consistently.
  if (type === 'Ed448') {
    const { ed448 } = await lazy(import('@noble/curves/ed448.js'));
    return orFalse(() => ed448.verify(signature, message, bytes, { zip215: false }));
  }
  const imported = await importKey(key, { name: type }).catch(() => undefined);
  if (imported) return verifyNatively({ name: type }, imported, signature, message);
  const mlDsa = (await lazy(import('@noble/post-quantum/ml-dsa.js')))[ML_DSA[type as keyof typeof ML_DSA]];
  return orFalse(() => mlDsa.verify(signature, message, bytes));
}

/**
 * Returns undefined if the bytes are not a valid key. Throws a `PlatformError` if the platform lacks the algorithm, so
 * that this is not reported as a bad signature.
 */
async function importKey(
  key: PublicKey,
  algorithm: Algorithm & { hash?: HashName; namedCurve?: string },
): Promise<CryptoKey | undefined> {
  requireFeature('webcrypto');
  const onFailure = (error: unknown): undefined => {
    if (!(error instanceof DOMException && error.name === 'NotSupportedError')) return undefined;
    const lacking = `This browser cannot check ${algorithm.name} signatures under ${key.type} keys.`;
    throw new PlatformError('unsupported', `${lacking} Use another browser, or the sealcheck command.`);
  };
  return importedKeys(`${algorithm.name} ${algorithm.hash ?? ''} ${latin1(key.bytes)}`, () =>
    crypto.subtle.importKey('spki', unshared(spkiOf(key)), algorithm, false, ['verify']).catch(onFailure),
  );
}

function verifyNatively(
  algorithm: Algorithm,
  key: CryptoKey,
  signature: Uint8Array,
  message: Uint8Array,
): Promise<boolean> {
  return crypto.subtle.verify(algorithm, key, unshared(signature), unshared(message)).catch(() => false);
}

/** noble throws on a signature of the wrong length. */
function orFalse(verify: () => boolean): boolean {
  try {
    return verify();
  } catch {
    return false;
  }
}

export async function findSigningKey(
  scheme: Scheme,
  keys: readonly PublicKey[],
  signature: Uint8Array,
  signed: Uint8Array,
): Promise<PublicKey | undefined> {
  for (const key of keys) if (!isWeakKey(key) && (await verifySignature(scheme, key, signature, signed))) return key;
  return undefined;
}
