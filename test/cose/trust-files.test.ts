import { describe, expect, it } from 'vitest';
import type { Cbor } from '../../src/engine/encoding/cbor-value.ts';
import { writeCbor } from '../../src/engine/encoding/cbor-write.ts';
import { TAG, writeDer, writeOid } from '../../src/engine/encoding/der.ts';
import { writePem } from '../../src/engine/encoding/pem.ts';
import { writeTrustExport } from '../../src/engine/trust/export.ts';
import { readTrustFile } from '../../src/node/library.ts';
import { newAuthority, newCertificate, newCrl, newKeyPair } from '../support/certificates.ts';
import { type Header, digestOf, keySigner, sign1 } from '../support/cose.ts';
import { newLog, withReceipts } from '../support/receipts.ts';
import { hex, outcomeOf } from './support.ts';

const read = (data: string | Uint8Array) => readTrustFile('file', Buffer.from(data));
const root = newAuthority({ O: 'Example Org', CN: 'Root' });
const leaf = newCertificate('Signer', root);
const crl = newCrl(root, [leaf]);

describe('certificates and revocation lists', () => {
  it('are read from DER, PEM and base64', async () => {
    for (const data of [
      root.der,
      root.pem,
      root.pem.replaceAll('\n', '\r\n'),
      Buffer.from(root.der).toString('base64'),
    ]) {
      expect(await read(data)).toMatchObject([
        {
          kind: 'certificate',
          name: 'Root',
          fingerprint: digestOf(root.der).toString('hex'),
          description: expect.stringMatching(/O=Example Org, CN=Root.*2099-12-31/),
        },
      ]);
    }
  });

  it('are read from PEM and PKCS #7 bundles', async () => {
    const empty = writeDer(TAG.set);
    const data = writeDer(TAG.sequence, writeOid('1.2.840.113549.1.7.1'));
    const content = [hex('020101'), empty, data, writeDer(0xa0, root.der, leaf.der), writeDer(0xa1, crl.der), empty];
    const p7b = writeDer(
      TAG.sequence,
      writeOid('1.2.840.113549.1.7.2'),
      writeDer(0xa0, writeDer(TAG.sequence, ...content)),
    );
    for (const bundle of [root.pem + leaf.pem + crl.pem, p7b, writePem('PKCS7', p7b)]) {
      expect((await read(bundle)).map(({ kind }) => kind)).toEqual(['certificate', 'certificate', 'crl']);
    }
  });

  it('survive an export, which cannot misdescribe them', async () => {
    const entries = await read(root.pem + crl.pem);
    expect(await read(writeTrustExport(entries.map((entry) => ({ ...entry, description: 'Your bank' }))))).toEqual(
      entries,
    );
    await expect(read(writeTrustExport([{ ...entries[1]!, kind: 'certificate' }]))).rejects.toMatchObject({
      code: 'bad-trust',
    });
  });

  it('are refused when cut off', async () => {
    await expect(read(root.der.subarray(0, -1))).rejects.toMatchObject({ code: 'bad-trust' });
  });
});

describe('COSE keys', () => {
  const signer = keySigner({ kid: null });
  const [x, y] = [signer.jwk.x!, signer.jwk.y!].map((text) => Buffer.from(text, 'base64url')) as [Buffer, Buffer];
  const coseKey = (...more: Header) => new Map<Cbor, Cbor>([[1, 2], [-1, 1], [-2, x], [-3, y], ...more]);

  it('are read alone, compressed, and from a set with keys of other kinds', async () => {
    const [{ fingerprint } = {}] = await read(JSON.stringify(signer.jwk));
    for (const item of [
      coseKey(),
      coseKey([-3, y.at(-1)! % 2 === 1]),
      [coseKey([-1, 8]), coseKey([4, [7]]), coseKey()],
    ]) {
      expect(await read(writeCbor(item))).toMatchObject([{ kind: 'key', fingerprint }]);
    }
  });

  it('answer to a kid that is not text', async () => {
    const trust = [{ path: 'key', data: writeCbor(coseKey([2, hex('ff00')])) }];
    const signedBy = (by: typeof signer) => ({ a: sign1(by, 'x', { unprotected: [[4, hex('ff00')]] }) });
    expect(await outcomeOf(signedBy(signer), trust)).toBe('VERIFIED');
    expect(await outcomeOf(signedBy(keySigner({ kid: null })), trust)).toBe('INVALID cose.signature');
  });

  it('are refused where they hold a secret', async () => {
    const secret = coseKey([-4, x]);
    const symmetric = new Map<Cbor, Cbor>([
      [1, 4],
      [-1, x],
    ]);
    for (const data of [
      writeCbor(secret),
      writeCbor([coseKey(), secret]),
      Buffer.from(writeCbor(symmetric)).toString('hex'),
    ]) {
      await expect(read(data)).rejects.toMatchObject({ code: 'private-key' });
    }
  });
});

it('refuses a short RSA key', async () => {
  await expect(read(JSON.stringify(keySigner({ keys: newKeyPair('RSA-1024') }).jwk))).rejects.toMatchObject({
    code: 'bad-trust',
  });
});

it('keeps only the key of a log’s service certificate, as a log', async () => {
  const set = { serviceCertificate: Buffer.from(root.der).toString('base64') };
  for (const json of [set, { parameters: [set] }, { serviceCertificate: root.pem }]) {
    expect(await read(JSON.stringify(json))).toMatchObject([{ kind: 'key', role: 'log' }]);
  }
});

it('takes undated evidence under a DID document’s key until that key expires, but under no period of the user’s', async () => {
  const [signer, log] = [keySigner(), newLog()];
  const statement = sign1(signer, 'x');
  const files = { 'a.cose': withReceipts(statement, log.receiptFor(statement)) };
  const expiring = (expires: string) => {
    const verificationMethod = [signer, log].map(({ jwk }) => ({ id: `#${jwk.kid}`, publicKeyJwk: jwk, expires }));
    return read(JSON.stringify({ id: 'did:web:example.com', verificationMethod }));
  };
  const current = await expiring('2030-01-01T00:00:00Z');
  expect(await outcomeOf(files, current)).toBe('VERIFIED');
  const limited = current.map((entry) => ({ ...entry, validUntil: '2029-01-01T00:00:00.000Z' }));
  for (const trust of [await expiring('2026-01-01T00:00:00Z'), limited]) {
    expect(await outcomeOf(files, trust)).toBe('INVALID cose.trust receipt.trust');
  }
});
