import { describe, expect, test } from 'vitest';
import { makeAttestation, makeCpoe, makeDisclosure, newIssuer } from '../support/corsair.ts';
import { check, entriesOf, issuer, outcome, trusting } from './outcome.ts';

const cpoe = makeCpoe(issuer);
const root = newIssuer('did:web:root.example');
const both = trusting(issuer.didJson(), root.didJson());
const sound = makeAttestation(root, issuer);
const lapsed = makeAttestation(root, issuer, { validUntil: '2026-03-05T00:00:00Z' });
const ofNewKey = makeAttestation(root, newIssuer(issuer.did));

describe('a key attestation', () => {
  const drop = (attestation: string) => ({ cpoe, attestation, 'did.json': issuer.didJson() });

  test.each([
    [sound, 'VERIFIED'],
    [`${ofNewKey}\n${sound}`, 'VERIFIED'],
    [`${lapsed}\n${sound}`, 'VERIFIED'],
    [`${lapsed}\n${ofNewKey}`, 'INVALID trust attestation-expired'],
    [lapsed, 'INVALID trust attestation-expired'],
    [makeAttestation(root, issuer, { validFrom: '2026-04-01T00:00:00Z' }), 'INVALID trust attestation-not-yet-valid'],
    [makeAttestation(root, issuer, { frameworks: ['SOC2'] }), 'INVALID trust attestation-scope'],
    [makeAttestation(root, issuer, {}, { sub: 'did:web:other.example' }), 'INVALID trust attestation-subject'],
    [makeAttestation(root, issuer, {}, { type: undefined }), 'INVALID trust attestation'],
    [ofNewKey, 'UNVERIFIED trust attestation-key'],
    [makeAttestation(newIssuer(root.did), issuer), 'UNVERIFIED trust attestation-root'],
    [makeAttestation(issuer, issuer), 'UNVERIFIED trust attestation-root'],
  ])('%# gives $1', async (attestation, expected) => {
    expect(await outcome(drop(attestation), { trust: root.trust })).toBe(expected);
  });

  test('needs the key itself, and a root that may attest', async () => {
    expect(await outcome({ cpoe, sound }, { trust: root.trust })).toBe('UNVERIFIED trust attestation-key');
    const signingOnly = trusting(root.didJson({ corsairScope: { purpose: ['sign'] } }));
    expect(await outcome(drop(sound), signingOnly)).toBe('UNVERIFIED trust attestation-limits');
  });

  test('neither revives a revoked key nor replaces the keys trusted for that issuer', async () => {
    const [entry] = await entriesOf(JSON.stringify({ ...issuer.jwk, kid: `${issuer.did}#old` }));
    expect(await outcome(drop(sound), { trust: [...root.trust, { ...entry!, revoked: true }] })).toBe('INVALID trust');
    const pinned = trusting(root.didJson(), newIssuer(issuer.did).didJson());
    expect(await outcome(drop(sound), pinned)).toBe('UNVERIFIED trust attestation-conflict');
  });

  test('keeps its limit on frameworks where the CPOE withholds them', async () => {
    const { digest } = makeDisclosure('frameworks', {});
    const hiding = makeCpoe(issuer, { subject: { frameworks: undefined, _sd: [digest] } });
    const files = { ...drop(makeAttestation(root, issuer, { frameworks: ['SOC2'] })), cpoe: hiding };
    expect(await outcome(files, { trust: root.trust })).toBe('UNVERIFIED trust attestation-scope');
  });

  test('keeps the user’s limits on a key that the token calls by another name', async () => {
    const files = { cpoe: makeCpoe(issuer, { header: { kid: `${issuer.did}#other` } }), sound, 'key.pem': issuer.pem };
    const limited = issuer.didJson({ corsairScope: { frameworks: ['SOC2'] } });
    expect(await outcome(files, { trust: root.trust })).toBe('VERIFIED');
    expect(await outcome(files, trusting(limited, root.didJson()))).toBe('UNVERIFIED key-limits');
  });
});

describe('an attestation of the issuer’s new key', () => {
  test('is not held against a CPOE under the old, trusted key', async () => {
    expect(await outcome({ cpoe, ofNewKey }, both)).toBe('VERIFIED');
    expect(await outcome({ cpoe, ofNewKey })).toBe('PARTIAL attestation-root');
    const ahead = makeAttestation(root, newIssuer(), { validFrom: '2026-04-01T00:00:00Z', frameworks: ['PCI'] });
    expect(await outcome({ cpoe, ahead }, both)).toBe('VERIFIED');
  });

  test('does not make its root a signer of that CPOE', async () => {
    const policy = {
      path: 'policy',
      data: JSON.stringify({ schema: 'sealcheck-policy/1', fingerprints: [root.fingerprint] }),
    };
    expect(await outcome({ cpoe, sound }, { ...both, policy })).toBe('VERIFIED');
    expect(await outcome({ cpoe, ofNewKey }, { ...both, policy })).toBe('DENIED policy.fingerprints');
  });
});

describe('of several attestations', () => {
  test('those that are passed over are named', async () => {
    const { reports } = await check({ cpoe, lapsed, ofNewKey, sound }, both);
    expect(reports[0]!.verdict).toBe('VERIFIED');
    expect(reports[0]!.notChecked[0]).toMatchObject({ code: 'corsair.attestation', files: ['lapsed', 'ofNewKey'] });
  });

  test('a lapsed one is not blamed while the key is unknown', async () => {
    expect(await outcome({ cpoe, lapsed, sound }, { trust: root.trust })).toBe('UNVERIFIED trust attestation-key');
  });

  test('a broken or forged one is not overlooked', async () => {
    expect(await outcome({ cpoe, sound, broken: `${sound.slice(0, -30)}.x` }, both)).toBe('INVALID attestation');
    const named = trusting(issuer.didJson(), JSON.stringify({ ...root.jwk, kid: `${root.did}#root-1` }));
    const forged = makeAttestation(newIssuer(root.did), newIssuer());
    expect(await outcome({ cpoe, sound, forged }, named)).toBe('INVALID attestation-root');
  });
});
