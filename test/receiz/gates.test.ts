import { describe, expect, test } from 'vitest';
import { PNG, sealPng, sealTrailer, textChunk, withChunks } from '../support/receiz-carriers.ts';
import { PUBLISHED_PROOF, PUBLISHED_SIGNAL } from '../support/receiz-proof.ts';
import { ANCHOR_ID, type BundleOptions, COORDINATES, SEALED_AT, base64Url, proofMembers } from '../support/receiz.ts';
import { sha256 } from '../support/seals.ts';
import { check, root } from './check.ts';

const checkWith = (options: BundleOptions) => check(sealTrailer(root, 'Order 42', options));
type Case = [string, BundleOptions, string];

describe('the signature', () => {
  test.each<[...Case, string, string]>([
    ['is absent', { unsigned: { signatureV4: undefined, signatureV3: {} } }, 'unsigned', 'UNVERIFIED', 'missing'],
    ['is null', { unsigned: { signatureV4: null } }, 'signature-form', 'INVALID', 'invalid'],
    ['is of a later version', { signature: { version: 2 } }, 'algorithm', 'UNVERIFIED', 'invalid'],
    ['has another algorithm', { signature: { alg: 'ES256' } }, 'algorithm', 'UNVERIFIED', 'invalid'],
    [
      'has no period',
      { certificate: { issuedAtMs: SEALED_AT, expiresAtMs: SEALED_AT } },
      'signature-form',
      'INVALID',
      'invalid',
    ],
    ['states another hash', { signature: { payloadHashSha256: sha256('') } }, 'payload-hash', 'INVALID', 'invalid'],
    ['is wrong', { signature: { sig: base64Url(Buffer.alloc(64, 2)) } }, 'signature', 'INVALID', 'invalid'],
    ['has a wrong certificate id', { certificate: { certId: '0'.repeat(32) } }, 'certificate-id', 'INVALID', 'invalid'],
    [
      'precedes its certificate',
      { certificate: { issuedAtMs: SEALED_AT + 1 } },
      'certificate-early',
      'INVALID',
      'invalid',
    ],
    [
      'follows its certificate',
      { certificate: { expiresAtMs: SEALED_AT }, signature: { signedAtMs: SEALED_AT + 1 } },
      'certificate-expired',
      'INVALID',
      'unavailable',
    ],
    [
      'was moved back into its period',
      { certificate: { expiresAtMs: SEALED_AT - 1 }, signature: { signedAtMs: SEALED_AT - 2 } },
      'certificate-expired',
      'INVALID',
      'unavailable',
    ],
  ])('%s', async (_, options, code, verdict, signatureOutcome) => {
    expect(await checkWith(options)).toMatchObject({
      verdict,
      problems: [`receiz.${code}`],
      claims: { signatureOutcome },
    });
  });

  test.each<[string, BundleOptions]>([
    ['at the first moment of its certificate', { certificate: { issuedAtMs: SEALED_AT } }],
    ['at the last moment of its certificate', { certificate: { expiresAtMs: SEALED_AT } }],
    ['under a certificate that never expires', { certificate: { expiresAtMs: 2 ** 48 - 1 } }],
    ['with its time as text', { signature: { signedAtMs: `${SEALED_AT}.5` } }],
    [
      'over the optional fields',
      { signed: { payloadVersion: 'v1', tsDisplay: 'é', tzMinutesEast: 0, wireproof: { a: 1 } } },
    ],
  ])('holds %s', async (_, options) => {
    expect(await checkWith(options)).toMatchObject({ verdict: 'VERIFIED', claims: { signatureOutcome: 'verified' } });
  });

  test.each([
    'createdAtMs',
    'kaiKlok',
    'tsDisplay',
    'tzMinutesEast',
    'wireproof',
    'nativeRecordSeal',
    'nativeCaptureClaim',
  ])('covers %s', async (name) => {
    const { problems, signers, exhibits } = await checkWith({ unsigned: { [name]: SEALED_AT + 1 } });
    expect(problems).toEqual(['receiz.payload-hash', 'receiz.signature']);
    expect(signers).toEqual([]);
    expect(exhibits.filter((exhibit) => 'signed' in exhibit && exhibit.signed)).toEqual([]);
  });
});

const { pi_a, pi_c } = PUBLISHED_PROOF;
const withProof = (points: object) => ({ signed: proofMembers({ proof: { ...PUBLISHED_PROOF, ...points } }) });
const signals = (length: number, signal: bigint) => ({ publicSignals: Array(length).fill(String(signal)) });

test.each<Case>([
  ['another kind', { signed: { kind: 'receiz.other' } }, 'fields'],
  ['a slug that does not follow', { signed: { ts: '2026-06-15 10:13' } }, 'fields'],
  [
    'a short code',
    { signed: { code: 'A1', verifyPath: COORDINATES.verifyPath.replace(COORDINATES.code, 'A1') } },
    'fields',
  ],
  ['a pulse that is a number', { signed: { kaiPulseEternal: Number(COORDINATES.pulse) } }, 'fields'],
  ['an address that does not follow', { signed: { verifyPath: '/v/other' } }, 'fields'],
  ['a date outside the calendar', { signed: { createdAtMs: -9e15 } }, 'fields'],
  ['no content hash', { signed: { artifactSha256Basis: '' } }, 'binding'],
  ['no anchor', { signed: { anchorId: 'abc' } }, 'anchor'],
  ['no proof', { signed: { groth16Proof: undefined } }, 'proof-missing'],
  ['a proof replaced afterwards', { unsigned: { groth16Proof: proofMembers({ a: 1 }).groth16Proof } }, 'proof-digest'],
  ['a proof of another version', { signed: proofMembers({ v: 'v2' }) }, 'proof-form'],
  ['a third signal', { signed: proofMembers(signals(3, PUBLISHED_SIGNAL)) }, 'proof-form'],
  ['no signals', { signed: proofMembers(signals(0, 0n)) }, 'proof-form'],
  ['a point off the curve', withProof({ pi_a: ['1', '1', '1'] }), 'proof-form'],
  ['signals for another hash', { signed: proofMembers(signals(2, PUBLISHED_SIGNAL), 7n) }, 'proof-signals'],
  ['a proof of another statement', { signed: proofMembers({}, 7n) }, 'proof'],
  ['swapped points', withProof({ pi_a: pi_c, pi_c: pi_a }), 'proof'],
])('a validly signed seal with %s is invalid', async (_, options, code) => {
  expect(await checkWith(options)).toMatchObject({ verdict: 'INVALID', problems: [`receiz.${code}`] });
});

test('a later version is not called tampering', async () => {
  const report = await checkWith({ signed: { payloadVersion: 'v3', slug: 'by-a-later-rule' } });
  expect(report).toMatchObject({ verdict: 'UNVERIFIED', problems: ['receiz.version'] });
});

test('an odd link or claim is only noted', async () => {
  const notes = async (options: BundleOptions) => {
    const { verdict, checks } = await checkWith(options);
    return [verdict, ...checks.filter(({ status }) => status === 'note').map(({ code }) => code)];
  };
  expect(await notes({})).toEqual(['VERIFIED', 'receiz.outcome']);
  const odd = { signed: { verifyUrl: 'https://receiz.example/other', receizClaimId: 'x' } };
  expect(await notes(odd)).toEqual(['VERIFIED', 'receiz.claim', 'receiz.link', 'receiz.outcome']);
});

describe('an anchor chunk', () => {
  const parent = { code: COORDINATES.code, pulse: COORDINATES.pulse, viewUrl: COORDINATES.verifyPath };
  const anchored = (changes: object, options?: BundleOptions) => {
    const anchor = { version: 1, anchorId: ANCHOR_ID, parent, claim: { text: 'Batch 42 inspected' }, ...changes };
    return check(sealPng(root, withChunks(PNG, textChunk('receiz_anchor_bundle', JSON.stringify(anchor))), options));
  };

  test('suffices alone, and its statement is shown first', async () => {
    const { verdict, exhibits } = await anchored({}, { signed: { anchorId: '' } });
    expect(verdict).toBe('VERIFIED');
    expect(exhibits[0]).toMatchObject({
      prominent: true,
      fields: expect.arrayContaining([{ label: 'Statement', value: 'Batch 42 inspected' }]),
    });
  });

  test.each([
    { anchorId: '00000000' },
    { parent: { ...parent, code: 'X' } },
    { parent: { ...parent, pulse: '1' } },
    { version: 2 },
  ])('is refused with %j', async (changes) => {
    expect((await anchored(changes)).problems).toEqual(['receiz.anchor']);
  });
});
