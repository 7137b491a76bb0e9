import { describe, expect, test } from 'vitest';
import { readSignature } from '../../src/engine/formats/receiz/gates/certificate.ts';
import { checkStanding } from '../../src/engine/formats/receiz/gates/standing.ts';
import { Judge } from '../../src/engine/trust/judge.ts';
import { KNOWN_ISSUERS } from '../../src/engine/trust/known-issuers.ts';
import { readTrustFile } from '../../src/engine/trust/read.ts';
import { Trust } from '../../src/engine/trust/trust.ts';
import { type TrustEntry, verify } from '../../src/node/library.ts';
import { sealEnvelope, sealJson, sealTrailer } from '../support/receiz-carriers.ts';
import { PULSE, newRoot } from '../support/receiz.ts';
import { sha256 } from '../support/seals.ts';
import { check, edit, root } from './check.ts';

const sealed = sealTrailer(root, 'Order 42');
const entryOf = async (pem: string, limits: object) => ({
  ...(await readTrustFile('key.pem', Buffer.from(pem)))[0]!,
  ...limits,
});

test.each([
  ['nothing', [], 'UNVERIFIED', ['receiz.trust'], 'unavailable'],
  ['the root as a bare PEM key', root.key.trust, 'VERIFIED', [], 'verified'],
  ['another bare key', newRoot().key.trust, 'UNVERIFIED', ['receiz.trust'], 'unavailable'],
  ['the device alone', root.device.trust, 'UNVERIFIED', ['receiz.trust'], 'unavailable'],
  ['the root under another kid', root.trustWith({ kid: 'alias' }), 'UNVERIFIED', ['receiz.trust'], 'unavailable'],
  ['another key under the kid', newRoot(root.kid).trust, 'INVALID', ['receiz.certificate'], 'invalid'],
  ['the root after another of its kid', [...newRoot(root.kid).trust, ...root.trust], 'VERIFIED', [], 'verified'],
])('trusting %s', async (_, trust, verdict, problems, signatureOutcome) => {
  expect(await check(sealed, 'file', trust)).toMatchObject({ verdict, problems, claims: { signatureOutcome } });
});

test.each([
  [{ activeFromPulse: String(PULSE) }, [], 'verified'],
  [{ activeFromPulse: PULSE + 1 }, ['receiz.root-inactive'], 'invalid'],
  [{ activeFromPulse: 'soon' }, [], 'verified'],
  [{ status: 'retired', retiredAtPulse: PULSE }, [], 'verified'],
  [{ status: 'retired' }, ['receiz.root-retired'], 'unavailable'],
  [{ status: 'active', retiredAtPulse: String(PULSE - 1) }, ['receiz.root-retired'], 'unavailable'],
  [{ activeFromPulse: 2, retiredAtPulse: 1 }, ['receiz.root-retired'], 'unavailable'],
])('a root with %j', async (members, problems, signatureOutcome) => {
  const report = await check(sealed, 'file', root.trustWith(members));
  expect(report).toMatchObject({ problems, claims: { signatureOutcome } });
  expect(report.signers[0]!.standing === 'trusted').toBe(problems.length === 0);
});

test('a bare copy of a retired root does not bring it back', async () => {
  const trust = [...root.trustWith({ retiredAtPulse: 1 }), ...root.key.trust];
  expect((await check(sealed, 'file', trust)).problems).toEqual(['receiz.root-retired']);
});

test.each([
  ['a revoked root', root.key, { revoked: true }, 'INVALID', 'receiz.trust'],
  ['a root past its period', root.key, { validUntil: '2026-01-01T00:00:00Z' }, 'INVALID', 'receiz.trust'],
  ['a revoked device', root.device, { revoked: true }, 'INVALID', 'receiz.device'],
])('honours %s', async (_, key, limits, verdict, code) => {
  const trust = [...root.trust, await entryOf(key.pem, limits)];
  expect(await check(sealed, 'file', trust)).toMatchObject({ verdict, problems: [code] });
});

test('a key that is trusted as a log is no root', async () => {
  expect((await check(sealed, 'file', [await entryOf(root.key.pem, { role: 'log' })])).verdict).toBe('UNVERIFIED');
});

test.each([
  ['its device', { fingerprints: [root.device.fingerprint] }, 'VERIFIED'],
  ['its root', { fingerprints: [root.key.fingerprint], issuers: [root.kid], requireContent: true }, 'VERIFIED'],
  ['another device', { fingerprints: [sha256('')] }, 'DENIED'],
  ['a seal of the last day', { maxAgeDays: 1 }, 'DENIED'],
])('a policy that asks for %s', async (_, rules, verdict) => {
  const policy = { path: 'policy.json', data: JSON.stringify({ schema: 'sealcheck-policy/1', ...rules }) };
  const options = { trust: root.trust, policy, at: new Date('2026-07-01') };
  expect((await verify([{ path: 'file', data: sealed }], options)).verdict).toBe(verdict);
});

test.each([
  ['JSON that fits', sealJson(root, '{"total": 1200}'), 'VERIFIED'],
  ['an envelope that fits', sealEnvelope(root, '{"total": 1200}'), 'VERIFIED'],
  ['JSON that does not fit', sealJson(root, '{"total": 9200}'), 'DENIED'],
  [
    'JSON with unsigned bytes',
    edit(sealJson(root, '{"total": 1200, "to": "\ufffd"}'), '\xef\xbf\xbd', '\xe9'),
    'DENIED',
  ],
  ['text', sealed, 'DENIED'],
])('a JSON Schema judges the content of %s', async (_, data, verdict) => {
  const rules = { properties: { claim: { properties: { total: { const: 1200 } } } } };
  const options = { trust: root.trust, policy: { path: 'policy.json', data: JSON.stringify(rules) } };
  expect((await verify([{ path: 'file', data }], options)).verdict).toBe(verdict);
});

describe('Receiz’s published root', () => {
  const { entries } = KNOWN_ISSUERS.find(({ id }) => id === 'receiz')!;
  // A certificate that Receiz issued, from the same public file as the proof in support/receiz-proof.ts.
  const cert = {
    version: 1,
    certType: 'receiz.device.v1',
    certId: '4a8964855dc703c6c7d13878637c7351',
    issuerKid: 'receiz.v4.prod.2026-03-02',
    alg: 'Ed25519',
    subjectPublicKeyRawB64u: 'SDyQooE3oS4tURq_AQRhELdeg8SE2pgNG2HtDkeXRJk',
    issuedAtMs: 1793282985005,
    expiresAtMs: 2 ** 48 - 1,
    sig: 'GLR3557wJpUl_rL9eAXx8ERPC5T9Mkfa0_5Ik_-NNv_giM_-j1sxrilp0jUq6EqHdTj1ANMRGXMFDtPBiy1ICg',
  };
  const signature = { version: 1, alg: 'Ed25519', cert, sig: 'AA', payloadHashSha256: sha256(''), signedAtMs: 0 };
  const { certificate } = readSignature(signature)!;
  const bundle = { kaiPulseEternal: '1' };

  test('is offered for a device that it certified, and vouches once the offer is taken', async () => {
    expect(certificate.hasValidId).toBe(true);
    const standingUnder = async (...trusted: TrustEntry[]) => {
      const keyring = await Trust.open(trusted, []);
      return checkStanding(bundle, certificate, { keyring, judge: new Judge(keyring, new Date()) });
    };
    const unknown = await standingUnder();
    expect(unknown).toMatchObject({ vouched: [], signer: { standing: 'unknown', offer: entries[1] } });
    expect((await standingUnder(unknown.signer!.offer!)).signer!.standing).toBe('trusted');
  });

  test('is not offered for a certificate that only names it', async () => {
    const forged = sealTrailer(newRoot(cert.issuerKid), 'Order 42');
    const { verdict, signers } = await check(forged, 'file', []);
    expect([verdict, signers[0]!.offer]).toEqual(['UNVERIFIED', undefined]);
    expect((await check(forged, 'file', entries)).problems).toEqual(['receiz.certificate']);
  });
});
