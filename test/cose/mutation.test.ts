import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readSign1 } from '../../src/engine/cose/message.ts';
import { writeCbor } from '../../src/engine/encoding/cbor-write.ts';
import { readCbor } from '../../src/engine/encoding/cbor.ts';
import { isCountersignature, readCountersignature, receiptFrom } from '../../src/engine/witness/receipts/read.ts';
import { SealcheckError, readTrustFile } from '../../src/node/library.ts';
import { didOf, newAuthority, newCertificate, newCrl } from '../support/certificates.ts';
import { chainSigner, keySigner, repacked, sign1, signByAll } from '../support/cose.ts';
import { seeded } from '../support/property.ts';
import { newEmulator, newLog } from '../support/receipts.ts';
import { check } from './support.ts';

const root = newAuthority('Root', undefined, { permitted: [{ dns: 'example.com' }], policies: ['2.5.29.32.0'] });
const leaf = newCertificate('Signer', root, { altNames: [{ dns: 'a.example.com' }], purposes: ['2.999'] });
const signer = chainSigner(leaf);
const [second, log, emulator] = [keySigner(), newLog(), newEmulator()];
const trust = [signer, second, log, emulator].flatMap((party) => party.trust);
const statement = sign1(signer, 'hello', { issuer: didOf(root, 'eku:2.999'), expires: '2030-01-01' });

/** One byte changed, dropped or put in. */
const mutationsOf = (bytes: Uint8Array) =>
  fc.tuple(fc.noBias(fc.nat(bytes.length - 1)), fc.integer({ min: 1, max: 255 }), fc.nat(4)).map(([at, byte, how]) => {
    const middle = how === 0 ? [] : how === 1 ? [byte, bytes[at]!] : [bytes[at]! ^ byte];
    return Uint8Array.from([...bytes.subarray(0, at), ...middle, ...bytes.subarray(at + 1)]);
  });

/** A limit may refuse a mutant. Nothing else may be thrown. */
async function verdictOf(files: Record<string, Uint8Array>) {
  const result = await check(files, trust).catch((error) => {
    expect(error).toMatchObject({ code: 'limit' });
  });
  expect(result?.outcome ?? '').not.toContain('engine.error');
  return result?.verdict;
}

/** A receipt less its spelling: its tag, the length of its heads, and whether a side is a boolean or a number. */
function meaningOf(bytes: Uint8Array) {
  const item = readCbor(bytes);
  if (isCountersignature(item)) return readCountersignature(item);
  const message = { ...readSign1(bytes), isCwt: false };
  return { ...receiptFrom(message), message: { ...message, unprotected: undefined } };
}

describe('mutants', { timeout: 600_000 }, () => {
  it('of a statement verify only where what is signed is unchanged', async () => {
    const signedParts = (bytes: Uint8Array) => {
      const { protectedBytes, payload, signature } = readSign1(bytes);
      return [protectedBytes, payload, signature];
    };
    expect(await verdictOf({ 'a.cose': statement })).toBe('VERIFIED');
    const property = fc.asyncProperty(mutationsOf(statement), async (mutant) => {
      if ((await verdictOf({ 'a.cose': mutant })) === 'VERIFIED')
        expect(signedParts(mutant)).toEqual(signedParts(statement));
    });
    await fc.assert(property, seeded(200));
  });

  it('of a COSE_Sign never break the check', async () => {
    const message = signByAll([second, second], 'hello', { form: 'hash-v' });
    const property = fc.asyncProperty(mutationsOf(message), async (mutant) => {
      expect(await verdictOf({ 'a.cose': mutant, a: Buffer.from('altered') })).not.toBe('VERIFIED');
    });
    await fc.assert(property, seeded(150));
  });

  it('of an unprotected certificate never verify', async () => {
    const bare = sign1(keySigner({ keys: leaf.keys, kid: null }), 'x');
    const carrying = (der: Uint8Array) => ({ 'a.cose': repacked(bare, { unprotected: [[33, der]] }) });
    expect(await verdictOf(carrying(leaf.der))).toBe('VERIFIED');
    const property = fc.asyncProperty(mutationsOf(leaf.der), async (der) => {
      expect(await verdictOf(carrying(der))).not.toBe('VERIFIED');
    });
    await fc.assert(property, seeded(200));
  });

  it.each([
    ['an RFC 9162 receipt', log.receiptFor(statement, { index: 0, size: 2 })],
    ['a CCF receipt', log.ccfReceiptFor(statement)],
    ['a countersignature', emulator.receiptFor(statement, '2026-01-01')],
  ])('of %s verify only as another spelling of it', async (_, receipt) => {
    expect(await verdictOf({ 'a.cose': statement, 'r.cose': receipt })).toBe('VERIFIED');
    const property = fc.asyncProperty(mutationsOf(receipt), async (mutant) => {
      if ((await verdictOf({ 'a.cose': statement, 'r.cose': mutant })) !== 'VERIFIED') return;
      expect(meaningOf(mutant)).toEqual(meaningOf(receipt));
    });
    await fc.assert(property, seeded(150));
  });

  it.each([
    ['a certificate', root.der],
    ['a revocation list', newCrl(root, [leaf]).der],
    [
      'a COSE key',
      writeCbor(
        new Map<number, number | boolean | Uint8Array>([
          [1, 2],
          [-1, 1],
          [-2, Buffer.from(second.jwk.x!, 'base64url')],
          [-3, true],
        ]),
      ),
    ],
  ])('of %s are read or plainly refused', async (_, bytes) => {
    const property = fc.asyncProperty(mutationsOf(bytes), async (mutant) => {
      const result = await readTrustFile('file', mutant).catch((error) => error);
      expect(Array.isArray(result) || result instanceof SealcheckError).toBe(true);
    });
    await fc.assert(property, seeded(200));
  });
});
