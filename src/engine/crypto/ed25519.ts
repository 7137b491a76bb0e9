// Ed25519 verification that gives the same result on every back end. Implementations of RFC 8032 differ only where the
// key or R has a small-order part or is not canonically encoded, so all of those are refused. No honest signer makes
// them.
import { Point, hashes, verify, verifyAsync } from '@noble/ed25519';
import { sha512 } from '@noble/hashes/sha2.js';
import { equalBytes, toHex, unshared } from '../encoding/bytes.ts';
import { hasFeature } from '../features.ts';
import { boundedCache } from './cache.ts';

type Verify = (signature: Uint8Array, message: Uint8Array) => Promise<boolean>;

const NEUTRAL_POINT = Point.ZERO.toBytes();
const ORDER = Point.CURVE().n;
/**
 * WebKitGTK crashes the page on a 64 KiB message. Above this size noble verifies, and WebCrypto does only the hashing,
 * which is most of the work.
 */
const MAX_WEB_CRYPTO_BYTES = 65_000;
const verifiers = boundedCache<Promise<Verify>>(256);

export async function verifyEd25519(key: Uint8Array, signature: Uint8Array, message: Uint8Array): Promise<boolean> {
  if (key.length !== 32 || signature.length !== 64) return false;
  const s = BigInt(`0x${toHex(Uint8Array.from(signature.subarray(32)).reverse())}`);
  if (s >= ORDER || equalBytes(signature.subarray(0, 32), NEUTRAL_POINT)) return false;
  const verifier = await verifiers(toHex(key), () => verifierFor(Uint8Array.from(key)));
  return verifier(signature, message);
}

/** Whether these bytes canonically encode a point of prime order, as every honest key and R does. */
export function isPrimeOrderPoint(bytes: Uint8Array): boolean {
  try {
    const point = Point.fromBytes(bytes, false);
    return !point.isSmallOrder() && point.isTorsionFree();
  } catch {
    return false;
  }
}

async function verifierFor(key: Uint8Array): Promise<Verify> {
  if (!isPrimeOrderPoint(key)) return () => Promise.resolve(false);
  // noble's cofactored equation agrees with WebCrypto's once R is of prime order.
  const byNoble: Verify = async (signature, message) =>
    isPrimeOrderPoint(signature.subarray(0, 32)) &&
    (hasFeature('webcrypto') ? verifyAsync : verify)(signature, message, key, { zip215: false });
  try {
    const imported = await crypto.subtle.importKey('raw', unshared(key), 'Ed25519', false, ['verify']);
    return (signature, message) =>
      message.length > MAX_WEB_CRYPTO_BYTES
        ? byNoble(signature, message)
        : crypto.subtle.verify('Ed25519', imported, unshared(signature), unshared(message));
  } catch {
    // This browser lacks Ed25519, or lacks WebCrypto because the page is not served over HTTPS.
    hashes.sha512 = sha512;
    return byNoble;
  }
}
