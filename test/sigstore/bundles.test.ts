import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { verify } from '../../src/node/library.ts';
import { newKeyPair } from '../support/certificates.ts';
import { flipped } from '../support/cose.ts';
import { seeded } from '../support/property.ts';
import { codes } from '../support/results.ts';
import { RESULT_SCHEMA, faultsUnder } from '../support/schema.ts';
import { toInputs } from '../support/seals.ts';
import { peerUnder } from '../support/sigstore-peer.ts';
import {
  type BundleOptions,
  COMMIT,
  ISSUER,
  REPOSITORY,
  type TestBundle,
  base64,
  newInstance,
} from '../support/sigstore.ts';

const instance = newInstance();
const ARTIFACT = 'The widget';
const peer = peerUnder(instance.rootFile().data);
const check = (bundle: object, trust = instance.trust, more = {}) =>
  verify(toInputs({ 'widget.bin': ARTIFACT, 'widget.bin.sigstore.json': JSON.stringify(bundle) }), { trust, ...more });
const attest = (options?: BundleOptions) => instance.attest({ 'widget.bin': ARTIFACT }, options);
const changed = (bundle: TestBundle, change: (copy: TestBundle) => unknown) => {
  const copy = structuredClone(bundle);
  change(copy);
  return copy;
};
const entryOf = (bundle: TestBundle) => bundle.verificationMaterial.tlogEntries[0]!;

describe('a sound bundle', () => {
  it.each([
    ['an attestation', attest()],
    ['a signature', instance.sign(ARTIFACT)],
    ['an RSA signature', instance.sign(ARTIFACT, { certificate: { keys: newKeyPair('RSA') } })],
    ['a signature in Rekor v2, with a timestamp', instance.sign(ARTIFACT, { log: 'v2' })],
  ])('is VERIFIED at any evaluation time, as @sigstore/verify agrees: %s', async (_, bundle) => {
    expect(peer(JSON.stringify(bundle), ARTIFACT).identity?.extensions?.issuer).toBe(ISSUER);
    for (const at of ['2001-01-01', '2090-01-01'])
      expect((await check(bundle, instance.trust, { at: new Date(at) })).verdict).toBe('VERIFIED');
  });

  it('leads with where it was built, draws its proof, and fits the schema', async () => {
    const result = await check(attest());
    const [{ summary, exhibits, issuedAt }] = result.reports;
    expect(summary).toMatch(`Built from “${REPOSITORY}” at “${COMMIT.slice(0, 12)}” by “.ci/release.yml”`);
    expect(summary).toMatch('does not make the code safe');
    expect(exhibits).toContainEqual(expect.objectContaining({ kind: 'proof', status: 'pass' }));
    expect(issuedAt).toBe('2026-03-01T12:00:00.000Z');
    expect(faultsUnder(RESULT_SCHEMA, result)).toEqual([]);
  });

  it('is not said to be built where it was only signed', async () => {
    expect((await check(instance.sign(ARTIFACT))).reports[0].summary).toMatch(/^Signed from/);
  });

  it.each([
    [{ issuers: [ISSUER], minReceipts: 1, maxAgeDays: 2 }, 'VERIFIED'],
    [{ issuers: ['https://other.example'] }, 'DENIED'],
    [{ subject: 'someone@example.org' }, 'DENIED'],
    [{ maxAgeDays: 0.1 }, 'DENIED'],
    [{ minReceipts: 2 }, 'DENIED'],
  ])('meets the policy %j, or does not', async (rules, verdict) => {
    const policy = { path: 'policy.json', data: JSON.stringify({ schema: 'sealcheck-policy/1', ...rules }) };
    expect((await check(attest({ log: 'v2' }), instance.trust, { policy, at: new Date('2026-03-02') })).verdict).toBe(
      verdict,
    );
  });
});

it.each<[string, TestBundle, string]>([
  ['a certificate that had expired', attest({ certificate: { notAfter: '2026-03-01T11:59:59Z' } }), 'x509.expired'],
  ['a forged SCT', attest({ sct: 'forged' }), 'sigstore.sct'],
  ['a moved time', changed(attest(), (copy) => (entryOf(copy).integratedTime = '1772366401')), 'sigstore.entry'],
  ['a changed path', changed(attest(), (copy) => entryOf(copy).inclusionProof.hashes.reverse()), 'sigstore.entry'],
  [
    'another bundle’s entry',
    changed(attest(), (copy) => (copy.verificationMaterial.tlogEntries = [entryOf(attest())])),
    'sigstore.entry',
  ],
  ['no proof', changed(attest(), (copy) => Reflect.deleteProperty(entryOf(copy), 'inclusionProof')), 'sigstore.entry'],
  [
    'another signature’s timestamp',
    changed(
      instance.sign(ARTIFACT, { log: 'v2' }),
      (copy) =>
        (copy.verificationMaterial.timestampVerificationData = attest({
          log: 'v2',
        }).verificationMaterial.timestampVerificationData),
    ),
    'timestamp.imprint',
  ],
])('is INVALID with %s, and @sigstore/verify refuses it too', async (_, bundle, code) => {
  expect(codes(await check(bundle), 'fail')).toEqual([code]);
  expect(() => peer(JSON.stringify(bundle), ARTIFACT)).toThrow();
});

it('is INVALID under a certificate that is not for signing code', async () => {
  expect(codes(await check(attest({ certificate: { purposes: ['1.3.6.1.5.5.7.3.1'] } })), 'fail')).toEqual([
    'sigstore.certificate',
  ]);
});

it.each<[string, TestBundle, string]>([
  ['no SCT', attest({ sct: 'absent' }), 'sigstore.sct'],
  ['no promise', changed(attest(), (copy) => delete entryOf(copy).inclusionPromise), 'sigstore.time'],
  [
    'a timestamp alone',
    changed(attest({ log: 'v2' }), (copy) => (copy.verificationMaterial.tlogEntries = [])),
    'sigstore.log',
  ],
  [
    'a later version',
    changed(attest(), (copy) => (copy.mediaType = copy.mediaType.replace('0.3', '0.9'))),
    'sigstore.unsupported',
  ],
])('is UNVERIFIED with %s', async (_, bundle, code) => {
  const result = await check(bundle);
  expect([result.verdict, codes(result, 'unverified')]).toEqual(['UNVERIFIED', [code]]);
});

it('refuses a bundle past a limit, and names it', async () => {
  const bundle = changed(attest(), (copy) => (copy.verificationMaterial.tlogEntries = Array(101).fill(entryOf(copy))));
  await expect(check(bundle)).rejects.toMatchObject({
    code: 'limit',
    message: expect.stringContaining('widget.bin.sigstore.json'),
  });
});

describe.each([
  ['an attestation', attest()],
  ['a signature in Rekor v2', instance.sign(ARTIFACT, { log: 'v2' })],
])('%s, changed at random,', (_, bundle) => {
  const text = JSON.stringify(bundle);

  it('is never VERIFIED once a bit of something signed is turned', () => {
    const values = Array.from(
      text.matchAll(
        /(?:"(?:rawBytes|sig|signature|payload|digest|canonicalizedBody|signedEntryTimestamp|rootHash|keyId)":|"hashes":\[)"([^"]+)"/g,
      ),
      (match) => match[1]!,
    );
    const property = fc.asyncProperty(fc.constantFrom(...values), fc.nat(), async (value, place) => {
      const bytes = Buffer.from(value, 'base64');
      const result = await check(JSON.parse(text.replace(value, base64(flipped(bytes, place % bytes.length)))));
      expect(['INVALID', 'UNVERIFIED']).toContain(result.verdict);
      expect(codes(result, 'unverified')).not.toContain('engine.error');
    });
    return fc.assert(property, seeded(120));
  });

  it('gets a verdict whatever stands in place of a member', () => {
    const names = [...new Set(Array.from(text.matchAll(/"(\w+)":/g), (match) => match[1]))];
    const property = fc.asyncProperty(fc.constantFrom(...names), fc.jsonValue({ maxDepth: 1 }), async (name, other) => {
      const result = await check(JSON.parse(text, (key, value) => (key === name ? other : value)));
      expect(codes(result, 'unverified')).not.toContain('engine.error');
    });
    return fc.assert(property, seeded(120));
  });
});
