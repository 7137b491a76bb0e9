// Messages and key sets as other tools write them, after drafts of the standards or with parts left out.
import { describe, expect, it } from 'vitest';
import { CborTag } from '../../src/engine/encoding/cbor-value.ts';
import { writeCbor } from '../../src/engine/encoding/cbor-write.ts';
import { readTrustFile } from '../../src/node/library.ts';
import { newKeyPair } from '../support/certificates.ts';
import { type Header, certifiedSigner, digestOf, keySigner, sign1 } from '../support/cose.ts';
import { withReceipts } from '../support/receipts.ts';
import { check, outcomeOf } from './support.ts';

const signer = keySigner();

it.each<[string, Header, string, string]>([
  [
    'the draft’s labels',
    [
      [-6800, -16],
      [-6802, 'text/plain'],
    ],
    'VERIFIED',
    'INVALID cose.digest',
  ],
  ['the draft’s labels and an unknown hash', [[-6800, -999]], 'PARTIAL cose.hash', 'PARTIAL cose.hash'],
  ['no label for its hash', [[259, 'text/plain']], 'PARTIAL cose.hash', 'PARTIAL cose.hash'],
])('a signed digest with %s', async (_, header, genuine, changed) => {
  const message = sign1(signer, digestOf('notes'), { protected: header });
  expect(await outcomeOf({ 'a.txt.cose': message, 'a.txt': 'notes' }, signer.trust)).toBe(genuine);
  expect(await outcomeOf({ 'statement.cose': message, 'a.txt': 'other' }, signer.trust)).toBe(changed);
});

it('a payload that is no digest is content, whatever the draft’s label says', async () => {
  const { outcome, report } = await check({ m: sign1(signer, 'created', { protected: [[-6800, -16]] }) }, signer.trust);
  expect([outcome, report.claims.payload]).toEqual(['VERIFIED', 'embedded']);
});

it('a receipt with the draft’s labels is unknown, and not wrong', async () => {
  const statement = sign1(signer, 'x');
  const header = writeCbor(
    new Map([
      [1, -7],
      [-111, 1],
    ]),
  );
  const receipt = writeCbor(new CborTag(18, [header, new Map([[-222, new Map()]]), null, new Uint8Array(64)]));
  for (const files of [{ m: withReceipts(statement, receipt) }, { statement, receipt, 'notes.txt': 'other' }]) {
    expect(await outcomeOf(files, signer.trust)).toBe('PARTIAL receipt.unsupported');
  }
});

it('a thumbprint that cannot be checked bars VERIFIED where it is critical', async () => {
  const certified = certifiedSigner();
  const outcomeWith = (...more: Header) =>
    outcomeOf({ m: sign1(certified, 'x', { protected: [[34, [-15, new Uint8Array(8)]], ...more] }) }, certified.trust);
  expect([await outcomeWith(), await outcomeWith([2, [34]])]).toEqual(['VERIFIED', 'UNVERIFIED cose.crit-unknown']);
});

it('a COSE_Key serves only its own algorithm', async () => {
  const [x, y] = [signer.jwk.x!, signer.jwk.y!].map((part) => Buffer.from(part, 'base64url'));
  const outcomeFor = (alg: number) => {
    const data = writeCbor(
      new Map<number, number | Uint8Array>([
        [1, 2],
        [3, alg],
        [-1, 1],
        [-2, x!],
        [-3, y!],
      ]),
    );
    return outcomeOf({ m: sign1(signer, 'x') }, [{ path: 'key.cbor', data }]);
  };
  expect([await outcomeFor(-7), await outcomeFor(-25)]).toEqual(['VERIFIED', 'UNVERIFIED cose.trust']);
});

describe('a key set', () => {
  const weak = { ...newKeyPair('RSA-1024').publicKey.export({ format: 'jwk' }), kid: 'old' };
  const unusable = [{ kty: 'RSA' }, weak, { ...keySigner().jwk, kid: 'secrets', use: 'enc' }];
  const setOf = (keys: object[]) => ({ path: 'keys.jwks', data: JSON.stringify({ keys }) });

  it('skips the keys that cannot be used, and says which and why', async () => {
    const { verdict, report } = await check({ m: sign1(signer, 'x') }, [setOf([...unusable, signer.jwk])]);
    expect(verdict).toBe('VERIFIED');
    expect(report.notChecked.filter(({ code }) => code === 'intake.skipped-key').map(({ message }) => message)).toEqual(
      [
        expect.stringMatching(/number 1 in “keys.jwks”.*"n"/),
        expect.stringMatching(/“old”.*too weak/),
        expect.stringMatching(/“secrets”.*encryption/),
      ],
    );
  });

  it('is refused, with a reason, where none can be used', async () => {
    await expect(readTrustFile('keys.jwks', Buffer.from(setOf([weak]).data))).rejects.toThrow(/too weak/);
  });
});
