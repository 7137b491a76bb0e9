import { generateKeyPairSync } from 'node:crypto';
import { join } from 'node:path';
import { calculateJwkThumbprint } from 'jose';
import { describe, expect, test } from 'vitest';
import { keyFromSpki } from '../../src/engine/crypto/public-key.ts';
import type { Facts } from '../../src/engine/finding/facts.ts';
import { newFinding, verdictOfFinding } from '../../src/engine/finding/finding.ts';
import { applyPolicies } from '../../src/engine/policy/apply.ts';
import { fail, missing, pass, pending, unverified } from '../../src/engine/report/checks.ts';
import { type Check, readPolicy, verify, verifyPaths } from '../../src/node/index.ts';
import { sealcheck } from '../support/command.ts';
import { folderWith } from '../support/folders.ts';
import { codes } from '../support/results.ts';
import { newKey, sealRun, toInputs, under } from '../support/seals.ts';

const schema = 'sealcheck-policy/1';
const at = new Date('2026-03-11T12:00:00Z');
const [A, B] = ['a'.repeat(64), 'b'.repeat(64)];

async function judge(rules: object, facts: Facts, checks: Check[] = []) {
  const policy = await readPolicy('policy.json', Buffer.from(JSON.stringify(rules)));
  // What the judge would have said, for the facts to come out as these.
  const { issuerKey, fingerprints = [], commonName, receipts = [] } = facts;
  const vouched = [{ role: 'issuer', keys: issuerKey ? [issuerKey] : [], fingerprints, commonName }];
  const witnesses = receipts.map(({ log, fingerprint }) => ({ log, by: { keys: [], fingerprints: [fingerprint] } }));
  const parts = {
    checks: [pass('signed', ''), ...checks],
    requires: { vouching: ['signed'] },
    vouched,
    witnesses,
    facts,
  };
  const [finding] = await applyPolicies(
    [policy],
    [newFinding({ format: 'test', title: '', files: [], ...parts })],
    [],
    at,
  );
  const denials = finding!.checks.filter(({ status }) => status === 'denied').map(({ code }) => code);
  return { verdict: verdictOfFinding(finding!), denials };
}

describe('our own policy', () => {
  const dated = (text: string) => ({ issuedAt: new Date(text) });
  const logged = (...keys: string[]) => ({ receipts: keys.map((fingerprint) => ({ fingerprint })) });

  test.each([
    ['issuers', ['a', 'b'], { issuer: 'b' }, { issuer: 'B' }],
    ['fingerprints', [A.toUpperCase().replace(/..../g, '$& ')], { fingerprints: [B, A] }, { fingerprints: [B] }],
    ['commonName', 'Lab', { commonName: 'Lab' }, { commonName: 'Lab 2' }],
    ['subject', 'run-1', { subject: 'run-1' }, { subject: 'run-10' }],
    ['maxAgeDays', 10, dated('2026-03-01T12:00:00Z'), dated('2026-03-01T11:59:59Z')],
    ['maxAgeDays', 0, dated('2026-03-11T12:04:00Z'), dated('2026-03-12T12:00:00Z')],
    ['maxAgeDays', 0.5, dated('2026-03-11T01:00:00Z'), dated('not a date')],
    ['minReceipts', 2, logged(A, B), logged(A, A)],
    ['logs', [A, B], logged(B, A), logged(A)],
  ])('%s: %j', async (member, value, meeting, failing) => {
    const rules = { schema, [member]: value };
    const refusal = { verdict: 'DENIED', denials: [`policy.${member}`] };
    expect(await judge(rules, meeting)).toEqual({ verdict: 'VERIFIED', denials: [] });
    expect(await judge(rules, failing)).toEqual(refusal);
    expect(await judge(rules, {})).toEqual(refusal);
  });

  test.each([
    [fail, 'INVALID', 'INVALID'],
    [unverified, 'UNVERIFIED', 'UNVERIFIED'],
    [pending, 'PENDING', 'PENDING'],
    [missing, 'PARTIAL', 'DENIED'],
  ])('never raises a verdict, and denies only what is authentic (%#)', async (make, met, unmet) => {
    const rules = { schema, subject: 'a' };
    expect((await judge(rules, { subject: 'a' }, [make('other', '')])).verdict).toBe(met);
    expect((await judge(rules, { subject: 'b' }, [make('other', '')])).verdict).toBe(unmet);
  });
});

describe('a JSON Schema', () => {
  const claim = (json: object | undefined) => ({
    payload: { contentType: 'application/json', json: async () => json as never },
  });

  test.each([
    [{ properties: { issuer: { enum: ['a'] } } }, { issuer: 'a' }, { issuer: 'b' }],
    [{ properties: { issuer: { pattern: '^did:web:' } } }, { issuer: 'did:web:a' }, { issuer: 'a' }],
    [{ properties: { subject: { not: { const: 'b' } } } }, { subject: 'a' }, { subject: 'b' }],
    [{ patternProperties: { '^sub': { maxLength: 1 } } }, { subject: 'a' }, { subject: 'aa' }],
    [{ required: ['claim'] }, claim({}), claim(undefined)],
    [{ properties: { claim: { properties: { n: { maximum: 5 } } } } }, claim({ n: 5 }), claim({ n: 6 })],
  ])('%j passes what fits, and neither what does not nor what is absent', async (rules, meeting, failing) => {
    expect((await judge(rules, meeting)).verdict).toBe('VERIFIED');
    expect((await judge(rules, failing)).denials).toEqual(['policy.schema']);
    expect((await judge(rules, {})).denials).toEqual(['policy.schema']);
  });

  test.each([
    generateKeyPairSync('ed25519'),
    generateKeyPairSync('ec', { namedCurve: 'P-521' }),
    generateKeyPairSync('rsa', { modulusLength: 2048 }),
  ])('sees the issuer’s key as a JWK under its thumbprint (%#)', async ({ publicKey }) => {
    const jwk = publicKey.export({ format: 'jwk' });
    const key = { const: { ...jwk, use: 'sig', kid: await calculateJwkThumbprint(jwk) } };
    const issuerKey = keyFromSpki(publicKey.export({ format: 'der', type: 'spki' }));
    expect((await judge({ properties: { issuer_key: { properties: { key } } } }, { issuerKey })).verdict).toBe(
      'VERIFIED',
    );
  });
});

test('a Corsair policy denies evidence of any other kind', async () => {
  expect((await judge({ minScore: 0 }, { issuer: 'did:web:a' })).denials).toEqual(['policy.dialect']);
});

describe('on a seal', async () => {
  const key = newKey();
  const { files, svg } = await sealRun(key);
  const gate = JSON.stringify({ schema, fingerprints: [key.fingerprint], requireContent: true, maxAgeDays: 30 });

  test('a bundle passes a gate that its bare picture does not', async () => {
    const options = { trust: key.trust, at, policy: { path: 'gate.json', data: gate } };
    expect((await verify(toInputs(files), options)).verdict).toBe('VERIFIED');
    const bare = await verify(toInputs({ 'seal.svg': svg }), options);
    expect([bare.verdict, codes(bare, 'denied')]).toEqual(['DENIED', ['policy.requireContent']]);
  });

  test('paths and the command take a policy file, and stop at a bad one', async () => {
    const folder = folderWith({ ...under('run/', files), 'lab.pem': key.pem, 'gate.json': gate, 'bad.json': '{}' });
    const run = (policy: string, time: string) =>
      sealcheck(['verify', '--trust', 'lab.pem', '--policy', policy, '--at', time, 'run'], { cwd: folder }).status;
    expect([run('gate.json', '2026-03-02'), run('gate.json', '2027-03-02')]).toEqual([0, 4]);
    expect([run('bad.json', '2026-03-02'), run('', '2026-03-02')]).toEqual([2, 2]);
    const refused = verifyPaths([join(folder, 'run')], { policy: join(folder, 'bad.json') });
    await expect(refused).rejects.toMatchObject({ code: 'bad-policy' });
  });
});
