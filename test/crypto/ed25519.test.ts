import { createHash } from 'node:crypto';
import { Point } from '@noble/ed25519';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { verifyEd25519 } from '../../src/engine/crypto/ed25519.ts';
import { newKey } from '../support/seals.ts';

const ORDER = Point.CURVE().n;
const ORDER_TWO = Point.fromHex(`ec${'ff'.repeat(30)}7f`);
const toNumber = (bytes: Uint8Array) => BigInt(`0x${Buffer.from(bytes).reverse().toString('hex')}`);
const toBytes = (value: bigint) => Buffer.from(value.toString(16).padStart(64, '0'), 'hex').reverse();

/** Signs by RFC 8032's equation, with whatever key point and R the test asks for. */
function signAs(message: Buffer, secret: bigint, key: Point, nonce: bigint, r: Point) {
  const challenge = toNumber(createHash('sha512').update(r.toBytes()).update(key.toBytes()).update(message).digest());
  return verifyEd25519(
    key.toBytes(),
    Buffer.concat([r.toBytes(), toBytes((nonce + challenge * secret) % ORDER)]),
    message,
  );
}

afterEach(() => vi.restoreAllMocks());

describe.each([
  ['WebCrypto', 11n, 7],
  ['the fallback', 12n, 7],
  ['the way for long messages', 13n, 70_000],
])('through %s', (backEnd, secret, length) => {
  const message = Buffer.alloc(length, 'message');
  const prepare = () =>
    backEnd !== 'the fallback' || vi.spyOn(crypto.subtle, 'importKey').mockRejectedValue(new Error('unsupported'));

  it('takes a good signature, and refuses another message or an unreduced S', async () => {
    prepare();
    const key = newKey();
    const signature = await key.sign(message);
    const unreduced = Buffer.concat([signature.subarray(0, 32), toBytes(toNumber(signature.subarray(32)) + ORDER)]);
    expect(await verifyEd25519(key.publicKey, signature, message)).toBe(true);
    expect(await verifyEd25519(key.publicKey, signature, Buffer.from('massage'))).toBe(false);
    expect(await verifyEd25519(key.publicKey, unreduced, message)).toBe(false);
  });

  it('refuses every small-order part', async () => {
    prepare();
    const [key, r] = [Point.BASE.multiply(secret), Point.BASE.multiply(5n)];
    expect(await signAs(message, secret, key, 5n, r)).toBe(true);
    expect(await signAs(message, 0n, Point.ZERO, 5n, r)).toBe(false);
    expect(await signAs(message, secret, key.add(ORDER_TWO), 5n, r)).toBe(false);
    expect(await signAs(message, secret, key, 5n, r.add(ORDER_TWO))).toBe(false);
    expect(await signAs(message, secret, key, 0n, Point.ZERO)).toBe(false);
  });
});
