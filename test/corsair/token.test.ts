import { jwtVerify } from 'jose';
import { describe, expect, test } from 'vitest';
import { didWebUrl } from '../../src/engine/formats/corsair/did.ts';
import {
  WHILE_VALID,
  alterCpoe,
  makeCpoe,
  makeDisclosure,
  makeEnvelope,
  newIssuer,
  usualSubject,
} from '../support/corsair.ts';
import { verdicts } from '../support/results.ts';
import { check, entriesOf, issuer, objections, outcome, trusting } from './outcome.ts';

const cpoe = makeCpoe(issuer);
const other = newIssuer('did:web:other.example');

describe('a token', () => {
  test('made here is one that jose accepts', async () => {
    const { payload } = await jwtVerify(cpoe, issuer.pair.publicKey, { currentDate: WHILE_VALID });
    expect(payload.iss).toBe(issuer.did);
  });

  test('shows its scope, score, controls, provenance and expiry', async () => {
    const [report] = (await check({ cpoe })).reports;
    expect(report).toMatchObject({ verdict: 'VERIFIED', scope: 'seal', claims: { issuerTier: 'self-signed' } });
    expect(report!.signers).toMatchObject([{ standing: 'trusted', fingerprint: issuer.fingerprint }]);
    const shown = JSON.stringify(report!.exhibits);
    for (const text of ['Production cloud', '75%', '["A.8.8","failed"]', '2026-02-20', '2026-05-30 10:00:00']) {
      expect(shown).toContain(text);
    }
  });

  test.each([
    ['wrapped', `\r\n${cpoe.replace(/.{64}/g, '$&\r\n  ')}\r\n`],
    ['quoted', JSON.stringify(cpoe)],
    ['in UTF-16', Buffer.from(`\ufeff${cpoe}\r\n`, 'utf16le')],
  ])('%s is the same token', async (_, text) => {
    expect(await outcome({ text })).toBe('VERIFIED');
  });

  test('on each line of a file has its own report', async () => {
    const result = await check({ list: [cpoe, alterCpoe(cpoe, ':75', ':99'), makeCpoe(other)].join('\n') });
    expect(verdicts(result)).toEqual(['VERIFIED', 'INVALID', 'UNVERIFIED']);
  });

  test.each([
    [{ header: { alg: 'none' } }, 'INVALID unsigned'],
    [{ header: { alg: 'HS256' } }, 'UNVERIFIED algorithm'],
    [{ header: { crit: ['b64'] } }, 'UNVERIFIED critical'],
    [{ vc: { '@context': [] } }, 'INVALID credential'],
    [{ vc: { type: ['CorsairCPOE'] } }, 'INVALID credential'],
    [{ vc: { credentialSubject: 'text' } }, 'INVALID credential'],
    [{ vc: { issuer: other.did } }, 'INVALID issuer'],
    [{ vc: { issuer: issuer.did } }, 'VERIFIED'],
    [{ claims: { vc: undefined, '@context': [] } }, 'UNVERIFIED other-credential'],
    [{ subject: { schemaVersion: '2.0' } }, 'UNVERIFIED schema-version'],
    [{ subject: { extensions: { mapping: 1, passthrough: 1, 'x-a': 1, 'ext.a': 1 } } }, 'VERIFIED'],
    [{ subject: { extensions: { mappings: 1 } } }, 'INVALID extensions'],
    [{ claims: { exp: WHILE_VALID.getTime() / 1000 + 1 } }, 'VERIFIED'],
    [{ claims: { exp: WHILE_VALID.getTime() / 1000 } }, 'INVALID expired'],
    [{ claims: { exp: -1e300 } }, 'INVALID expired'],
    [{ claims: { exp: 'never' } }, 'INVALID validity'],
    [{ claims: { exp: undefined }, days: 1 }, 'INVALID expired'],
    [{ claims: { nbf: WHILE_VALID.getTime() / 1000 + 1 } }, 'INVALID not-yet-valid'],
    [{ vc: { validFrom: '2026-03-10T12:04:00Z' } }, 'VERIFIED'],
    [{ vc: { validFrom: '2026-03-10T12:06:00Z' } }, 'INVALID not-yet-valid'],
  ])('with %j is %s', async (options, expected) => {
    expect(await outcome({ cpoe: makeCpoe(issuer, options) })).toBe(expected);
  });

  test('has only one spelling of its signature', async () => {
    const respelt = cpoe.slice(0, -1) + String.fromCharCode(cpoe.charCodeAt(cpoe.length - 1) + 1);
    expect(await outcome({ respelt })).toBe('INVALID malformed');
  });
});

describe('keys', () => {
  const jwks = JSON.stringify({ keys: [{ ...issuer.jwk, kid: issuer.kid }] });

  test.each([issuer.didJson(), jwks, issuer.pem])('verify a token and expose an altered one (%#)', async (key) => {
    expect(await outcome({ cpoe }, trusting(key))).toBe('VERIFIED');
    const altered = await check({ cpoe: alterCpoe(cpoe, ':75', ':99') }, trusting(key));
    expect(objections(altered)).toBe('INVALID signature');
    expect(altered.reports[0]!.exhibits.some((exhibit) => 'signed' in exhibit && exhibit.signed)).toBe(false);
  });

  test('that are unknown come with their address', async () => {
    const result = await check({ cpoe }, trusting(other.pem));
    expect(objections(result)).toBe('UNVERIFIED trust');
    expect(result.reports[0]!.signers[0]!.keyUrl).toBe('https://issuer.example/.well-known/did.json');
    expect(didWebUrl('did:web:a.example%3A8443:b:c')).toBe('https://a.example:8443/b/c/did.json');
    expect(didWebUrl('did:web:a.example@b.example')).toBeUndefined();
  });

  test('that come with the token are only offered, and stay bound to their DID', async () => {
    const result = await check({ cpoe, 'did.json': issuer.didJson() }, { trust: [] });
    expect(objections(result)).toBe('UNVERIFIED trust');
    const trust = [result.reports[0]!.signers[0]!.offer!];
    expect(await outcome({ cpoe }, { trust })).toBe('VERIFIED');
    const posing = makeCpoe({ ...issuer, did: other.did });
    expect(await outcome({ posing }, { trust })).toBe('UNVERIFIED key-limits');
  });

  test.each([
    [{ id: issuer.kid.slice(issuer.did.length) }, {}, 'VERIFIED'],
    [{ validFrom: '2030-01-01', validUntil: '2026-03-02' }, {}, 'VERIFIED'],
    [{ validUntil: '2026-02-28' }, {}, 'INVALID trust'],
    [{}, { assertionMethod: [] }, 'UNVERIFIED key-limits'],
    [{}, { id: other.did }, 'UNVERIFIED key-limits'],
    [{ corsairScope: { frameworks: [], purpose: ['sign'], allowedSources: ['tool'] } }, {}, 'VERIFIED'],
    [{ corsairScope: { frameworks: ['SOC2'] } }, {}, 'UNVERIFIED key-limits'],
    [{ corsairScope: { allowedSources: ['auditor'] } }, {}, 'UNVERIFIED key-limits'],
    [{ corsairScope: { purpose: ['attest'] } }, {}, 'UNVERIFIED key-limits'],
  ])('in a DID document with %j %j give %s', async (method, document, expected) => {
    expect(await outcome({ cpoe }, trusting(issuer.didJson(method, document)))).toBe(expected);
  });

  test('keep their limits beside a bare copy, whatever id the token gives', async () => {
    const renamed = makeCpoe(issuer, { header: { kid: 'another' } });
    const limited = issuer.didJson({ corsairScope: { frameworks: ['SOC2'] } });
    expect(await outcome({ renamed }, trusting(issuer.pem, limited))).toBe('UNVERIFIED key-limits');
  });

  test.each([{ validUntil: 'soon' }, { corsairScope: { frameworks: 'SOC2' } }])(
    'with %j are refused',
    async (method) => {
      await expect(entriesOf(issuer.didJson(method))).rejects.toMatchObject({ code: 'bad-trust' });
    },
  );

  test('that are revoked, or only for logs, do not vouch', async () => {
    const [entry] = await entriesOf(issuer.didJson());
    expect(await outcome({ cpoe }, { trust: [{ ...entry!, revoked: true }] })).toBe('INVALID trust');
    expect(await outcome({ cpoe }, { trust: [{ ...entry!, role: 'log' }] })).toBe('UNVERIFIED trust');
  });

  test('have their own period in each role', async () => {
    const [entry] = await entriesOf(issuer.didJson());
    const until = (validUntil: string) => ({ ...entry!, validUntil });
    const [past, future] = [until('2026-01-01'), until('2027-01-01')];
    expect(await outcome({ cpoe }, { trust: [past, { ...future, role: 'log' }] })).toBe('INVALID trust');
    expect(await outcome({ cpoe }, { trust: [entry!, { ...past, role: 'log' }] })).toBe('VERIFIED');
  });

  test.each([
    ['did:web:grcorsair.com', 'didJson', 'corsair-verified'],
    ['did:web:grcorsair.com', 'pem', 'self-signed'],
    ['did:web:grcorsair.com.example', 'didJson', 'self-signed'],
    ['ingestion-json', 'pem', 'unverifiable'],
  ])('for %s by %s give the tier %s', async (did, form, issuerTier) => {
    const signer = newIssuer(did);
    const token = makeCpoe(signer, { claims: { issuerTier: 'corsair-verified' } });
    const { reports } = await check({ token }, trusting(form === 'pem' ? signer.pem : signer.didJson()));
    expect(reports[0]).toMatchObject({ verdict: 'VERIFIED', claims: { issuerTier } });
  });
});

describe('disclosures', () => {
  const summary = makeDisclosure('summary', { overallScore: 40 });
  const unfit = [
    makeDisclosure('scope', 'All'),
    makeDisclosure('...', 1),
    makeDisclosure('_sd', []),
    makeDisclosure(1),
  ];
  const _sd = [summary, ...unfit].map(({ digest }) => digest);
  const token = makeCpoe(issuer, { subject: { summary: undefined, _sd, _sd_alg: 'sha-256' } });

  test('are seen by a policy, and withheld ones are absent', async () => {
    const policy = { path: 'policy.json', data: '{"minScore": 40}' };
    expect(await outcome({ token: `${token}~${summary.text}~` }, { policy })).toBe('VERIFIED');
    expect(await outcome({ token }, { policy })).toBe('DENIED policy.requireSummary policy.minScore');
  });

  test('that are withheld escape no limit on frameworks', async () => {
    const limited = trusting(issuer.didJson({ corsairScope: { frameworks: ['SOC2'] } }));
    const hiding = makeCpoe(issuer, { subject: { frameworks: undefined, summary: undefined, _sd: [summary.digest] } });
    expect(await outcome({ hiding })).toBe('VERIFIED');
    expect(await outcome({ hiding }, limited)).toBe('UNVERIFIED key-limits');
    expect(await outcome({ whole: `${hiding}~${summary.text}~` }, limited)).toBe('VERIFIED');
  });

  test('that are withheld do not make the content count as checked', async () => {
    const policy = { path: 'policy.json', data: '{"schema": "sealcheck-policy/1", "requireContent": true}' };
    const { digest } = makeDisclosure('provenance', usualSubject().provenance);
    const hiding = makeCpoe(issuer, { subject: { provenance: undefined, _sd: [digest] } });
    expect(await outcome({ hiding }, { policy })).toBe('DENIED policy.requireContent');
    const sourceless = makeCpoe(issuer, { subject: { provenance: undefined } });
    expect(await outcome({ sourceless }, { policy })).toBe('VERIFIED');
  });

  test.each([
    makeDisclosure('summary', { overallScore: 99 }).text,
    `${summary.text}~${summary.text}`,
    ...unfit.map(({ text }) => text),
  ])('that are forged, repeated or unfit are refused (%#)', async (text) =>
    expect(await outcome({ token: `${token}~${text}~` })).toBe('INVALID disclosures'),
  );
});

test.each([
  [makeEnvelope(issuer), 'VERIFIED'],
  [JSON.stringify(JSON.parse(makeEnvelope(issuer)), null, 2), 'VERIFIED'],
  [makeEnvelope(issuer).replace(':75', ':99'), 'UNVERIFIED trust'],
  [makeEnvelope({ ...issuer, did: other.did }), 'UNVERIFIED key-limits'],
  [makeEnvelope(issuer, { expiresAt: WHILE_VALID.toISOString() }), 'INVALID expired'],
  [makeEnvelope(issuer, { summary: {} }), 'INVALID envelope'],
  ['{"marque": "Volvo", "signature": "x"}', 'UNVERIFIED intake.unrecognised'],
])('the older envelope %# gives $1', async (envelope, expected) => {
  expect(await outcome({ envelope })).toBe(expected);
});
