import { ml_dsa44, ml_dsa65, ml_dsa87 } from '@noble/post-quantum/ml-dsa.js';
import { describe, expect, it } from 'vitest';
import { CborFloat, CborTag } from '../../src/engine/encoding/cbor-value.ts';
import { writeCbor } from '../../src/engine/encoding/cbor-write.ts';
import { readTrustFile } from '../../src/node/library.ts';
import { type KeyKind, newKeyPair } from '../support/certificates.ts';
import {
  type Header,
  type SignOptions,
  type TestSigner,
  certifiedSigner,
  flipped,
  keySigner,
  secondsOf,
  sign1,
  signByAll,
} from '../support/cose.ts';
import { check, hex, outcomeOf, policyOf } from './support.ts';

const signer = keySigner();
const message = sign1(signer, 'hello');
const signedWith = (options: SignOptions) => ({ 'a.cose': sign1(signer, 'hello', options) });

async function expectSound(by: TestSigner) {
  const signed = sign1(by, 'hello');
  expect(await outcomeOf({ 'a.cose': signed }, by.trust)).toBe('VERIFIED');
  expect(await outcomeOf({ 'a.cose': flipped(signed, -9) }, by.trust)).toBe('INVALID cose.signature');
}

describe('algorithms', () => {
  const algorithms: [KeyKind, number[]][] = [
    ['P-256', [-7, -9, -36]],
    ['P-384', [-7, -35, -51]],
    ['P-521', [-36, -52]],
    ['RSA', [-37, -38, -39, -257, -258, -259]],
    ['Ed25519', [-8, -19]],
    ['Ed448', [-8, -53]],
  ];
  it.each(algorithms)('%s verifies under %j', async (kind, ids) => {
    const keys = newKeyPair(kind);
    for (const alg of ids) await expectSound(keySigner({ keys, alg }));
  });

  it.each([
    ['ML-DSA-44', -48, ml_dsa44],
    ['ML-DSA-65', -49, ml_dsa65],
    ['ML-DSA-87', -50, ml_dsa87],
  ])('%s verifies', async (alg, id, dsa) => {
    const { publicKey, secretKey } = dsa.keygen();
    const jwk = { kty: 'AKP', alg, kid: 'q', pub: Buffer.from(publicKey).toString('base64url') };
    const header: Header = [
      [1, id],
      [4, Buffer.from('q')],
    ];
    await expectSound({
      header,
      sign: (data) => dsa.sign(data, secretKey),
      trust: [{ path: 'q', data: JSON.stringify(jwk) }],
    });
  });

  it('tells an unknown algorithm from one that does not fit the key', async () => {
    expect(await outcomeOf(signedWith({ protected: [[1, -999]] }), signer.trust)).toBe('UNVERIFIED cose.algorithm');
    expect(await outcomeOf(signedWith({ protected: [[1, -51]] }), signer.trust)).toBe('INVALID cose.key-mismatch');
  });

  it('lets the protected algorithm win, and notes one that is unprotected', async () => {
    expect(await outcomeOf(signedWith({ unprotected: [[1, -35]] }), signer.trust)).toBe('VERIFIED');
    const bare = { ...signer, header: signer.header.slice(1) };
    const { report } = await check({ 'a.cose': sign1(bare, 'x', { unprotected: [[1, -7]] }) }, signer.trust);
    expect(report.verdict).toBe('VERIFIED');
    expect(report.checks).toContainEqual(expect.objectContaining({ code: 'cose.unprotected-algorithm' }));
    expect(await outcomeOf({ 'a.cose': sign1(bare, 'x') }, signer.trust)).toBe('INVALID cose.no-algorithm');
  });
});

describe('keys', () => {
  it('blames a signature only where it names a trusted key', async () => {
    expect(await outcomeOf({ 'a.cose': message }, keySigner().trust)).toBe('INVALID cose.signature');
    expect(await outcomeOf({ 'a.cose': message }, keySigner({ kid: 'other' }).trust)).toBe(
      'UNVERIFIED cose.key-missing',
    );
    expect(await outcomeOf({ 'a.cose': message }, [...keySigner().trust, ...signer.trust])).toBe('VERIFIED');
    expect(await outcomeOf({ 'a.cose': message }, keySigner({ keys: signer.keys, kid: null }).trust)).toBe('VERIFIED');
  });

  it('offers, and does not trust, a key that comes with the evidence', async () => {
    const issuer = `did:jwk:${Buffer.from(JSON.stringify(signer.jwk)).toString('base64url')}`;
    for (const files of [{ 'a.cose': message, 'key.json': JSON.stringify(signer.jwk) }, signedWith({ issuer })]) {
      const { outcome, report } = await check(files);
      expect(outcome).toBe('UNVERIFIED cose.trust');
      expect(await outcomeOf(files, [report.signers[0]!.offer!])).toBe('VERIFIED');
    }
  });

  it('honours revocation, periods and roles', async () => {
    const [entry] = await readTrustFile('key', Buffer.from(JSON.stringify(signer.jwk)));
    const files = signedWith({ issuedAt: '2026-03-01' });
    expect(await outcomeOf(files, [{ ...entry!, revoked: true }])).toBe('INVALID cose.trust');
    expect(await outcomeOf(files, [{ ...entry!, validUntil: '2026-02-01' }])).toBe('INVALID cose.trust');
    expect(await outcomeOf(files, [{ ...entry!, validUntil: '2026-04-01' }])).toBe('VERIFIED');
    expect(await outcomeOf(files, [{ ...entry!, role: 'log' }])).toBe('UNVERIFIED cose.trust');
  });

  it('needs the external data that was signed', async () => {
    const files = signedWith({ aad: hex('0102') });
    expect(await outcomeOf(files, signer.trust, { aad: hex('0102') })).toBe('VERIFIED');
    expect(await outcomeOf(files, signer.trust)).toBe('INVALID cose.signature');
  });
});

describe('COSE_Sign', () => {
  const second = certifiedSigner();
  const both = signByAll([signer, second], 'hello');

  it('is VERIFIED only where every signer is trusted', async () => {
    expect(await outcomeOf({ 'a.cose': both }, [...signer.trust, ...second.trust])).toBe('VERIFIED');
    const { outcome, report } = await check({ 'a.cose': both }, second.trust);
    expect(outcome).toBe('PARTIAL cose.key-missing');
    expect(report.signers.map(({ standing }) => standing)).toEqual(['unknown', 'trusted']);
  });

  it('fails with any one signature', async () => {
    expect(await outcomeOf({ 'a.cose': flipped(both, -1) }, signer.trust)).toBe('INVALID cose.signature');
  });
});

describe('headers', () => {
  it.each<[SignOptions, string]>([
    [{ protected: [[2, [1, 4]]] }, 'VERIFIED'],
    [
      {
        protected: [
          [2, ['x']],
          ['x', 1],
        ],
      },
      'UNVERIFIED cose.crit-unknown',
    ],
    [{ protected: [[2, []]] }, 'INVALID cose.crit'],
    [{ protected: [[2, [3]]], unprotected: [[3, 0]] }, 'INVALID cose.crit'],
    [{ unprotected: [[2, [1]]] }, 'INVALID cose.crit'],
    [{ unprotected: [[258, -16]] }, 'INVALID cose.envelope'],
    [{ form: 'envelope', protected: [[3, 0]] }, 'INVALID cose.envelope cose.payload-missing'],
    [{ protected: [[258, -16]] }, 'INVALID cose.digest-form'],
    [{ protected: [[258, -14]] }, 'PARTIAL cose.hash'],
    [{ protected: [[new CborFloat(1), -35]] }, 'INVALID cose.malformed'],
    [{ protected: [[33, hex('3000')]] }, 'INVALID cose.certificates'],
    [
      {
        protected: [
          ['1', 2n ** 60n],
          [99, new CborTag(999, null)],
        ],
      },
      'VERIFIED',
    ],
  ])('%# gives its own code', async (options, outcome) => {
    expect(await outcomeOf(signedWith(options), signer.trust)).toBe(outcome);
  });

  it.each([7, 9, 11, 12])(
    'names no signer for a countersignature under %i, and says that it was not checked',
    async (label) => {
      const { report, omitted } = await check(signedWith({ unprotected: [[label, hex('00')]] }), signer.trust);
      expect([report.verdict, report.signers.length]).toEqual(['VERIFIED', 1]);
      expect(omitted).toContain('cose.countersignature');
    },
  );

  it('shows protected and unprotected apart, and never reports an unsigned claim', async () => {
    const { report } = await check(
      signedWith({ subject: 'real', unprotected: [[15, new Map([[1, 'forged']])]] }),
      signer.trust,
    );
    const holding = (text: string) => report.exhibits.filter((exhibit) => JSON.stringify(exhibit).includes(text));
    expect(report.claims).toEqual({ subject: 'real', payload: 'embedded' });
    expect(holding('forged')).toMatchObject([{ signed: false }]);
    expect(holding('ES256')).toMatchObject([{ signed: true }]);
  });
});

describe('claims', () => {
  const at = secondsOf('2026-06-01');
  it.each<[Header, string]>([
    [
      [
        [5, at],
        [4, at + 1],
      ],
      'VERIFIED',
    ],
    [[[4, 2n ** 63n]], 'VERIFIED'],
    [[[4, at]], 'INVALID cose.expired'],
    [[[4, new CborTag(1, at)]], 'INVALID cose.expired'],
    [[[4, new CborFloat(at - 0.5)]], 'INVALID cose.expired'],
    [[[5, at + 1]], 'INVALID cose.not-yet-valid'],
    [[[4, 'never']], 'INVALID cose.claims'],
    [[[4, new CborFloat(NaN)]], 'INVALID cose.claims'],
  ])('%# is judged at the evaluation time', async (claims, outcome) => {
    expect(await outcomeOf(signedWith({ protected: [[15, new Map(claims)]] }), signer.trust)).toBe(outcome);
  });

  it('reads the payload as claims under the CWT tag or content type', async () => {
    const claims = writeCbor(new Map([[4, at]]));
    const tagged = Buffer.concat([hex('d83d'), sign1(signer, claims)]);
    for (const token of [tagged, sign1(signer, claims, { protected: [[3, 61]] })]) {
      expect(await outcomeOf({ token }, signer.trust)).toBe('INVALID cose.expired');
    }
  });

  it('gives a policy the signed issuer and payload', async () => {
    const files = { 'a.cose': sign1(signer, '{"n":1}', { issuer: 'lab', contentType: 'application/json' }) };
    const allow = (issuer: string, n: number) =>
      policyOf({
        $schema: 'https://json-schema.org/draft/2020-12/schema',
        properties: { issuer: { const: issuer }, claim: { properties: { n: { const: n } } } },
      });
    expect((await check(files, signer.trust, allow('lab', 1))).verdict).toBe('VERIFIED');
    expect((await check(files, signer.trust, allow('other', 1))).verdict).toBe('DENIED');
    expect((await check(files, signer.trust, allow('lab', 2))).verdict).toBe('DENIED');
  });
});

describe('the forms of a file', () => {
  const base64 = Buffer.from(message).toString('base64');
  const digits = Buffer.from(message).toString('hex');
  it.each([
    ['untagged', message.subarray(1)],
    ['of indefinite length', Buffer.concat([hex('d29f'), message.subarray(2), hex('ff')])],
    ['as wrapped base64', base64.replace(/.{16}/g, '$&\r\n')],
    ['as quoted base64url', `"${Buffer.from(message).toString('base64url')}"\n`],
    ['as spaced hex', digits.toUpperCase().replace(/../g, '$& ')],
    ['as hex in UTF-16', Buffer.from(`\ufeff0x${digits}\r\n`, 'utf16le')],
  ])('verifies %s, under any name', async (_, data) => {
    expect(await outcomeOf({ pasted: data }, signer.trust)).toBe('VERIFIED');
  });

  it.each([
    ['cut off', message.subarray(0, -1), 'INVALID cose.malformed'],
    ['as hex with half a byte lost', digits.slice(0, -1), 'INVALID cose.malformed'],
    ['with bytes after it', Buffer.concat([message, hex('00')]), 'INVALID cose.malformed'],
    ['with a label twice', hex('d284 45 a2 0126 0126 a0 40 40'), 'INVALID cose.duplicate-label'],
    [
      'under another tag within the CWT tag',
      Buffer.concat([hex('d83dd1'), message.subarray(1)]),
      'UNVERIFIED cose.tag',
    ],
    ['under another tag', Buffer.concat([hex('d1'), message.subarray(1)]), 'UNVERIFIED cose.tag'],
  ])('refuses it %s', async (_, data, outcome) => {
    expect(await outcomeOf({ pasted: data }, signer.trust)).toBe(outcome);
  });

  it('leaves ordinary files alone, but not a useless .cose file', async () => {
    const ordinary = { a: hex('84 40 01 02 03'), b: hex('d2 84 ff'), c: 'd284'.repeat(16), d: '{"status":"running"}' };
    expect(await outcomeOf({ 'x.cose': message, ...ordinary }, signer.trust)).toBe('VERIFIED');
    expect(await outcomeOf({ 'x.cose': message, 'y.cose': '<html>' }, signer.trust)).toBe(
      'UNVERIFIED cose.unrecognised',
    );
  });
});
