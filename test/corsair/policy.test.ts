import { expect, test } from 'vitest';
import {
  SOURCE,
  makeCpoe,
  makeDisclosure,
  makeEnvelope,
  makeEvidence,
  makeProcess,
  newIssuer,
} from '../support/corsair.ts';
import { codes } from '../support/results.ts';
import { check, issuer, outcome, trusting } from './outcome.ts';

const json = JSON.stringify;
const under = (rules: object) => ({ policy: { path: 'policy.json', data: json(rules) } });
const cpoe = makeCpoe(issuer);

test.each([
  ['requireIssuer', issuer.did, 'did:web:issuer'],
  ['requireFramework', ['ISO27001', 'SOC2'], ['SOC2', 'constructor']],
  ['minScore', 75, 75.5],
  ['maxAgeDays', 18, 17],
  ['requireSource', 'tool', 'self'],
  ['requireSourceIdentity', ['Other', 'Example Scanner 1.0'], ['example scanner 1.0']],
  ['requireIssuer', '', 'a'],
  ['requireFramework', [], ['soc2']],
  ['maxAgeDays', 99, 0],
])('%s passes with %j and denies with %j', async (member, met, unmet) => {
  expect(await outcome({ cpoe }, under({ [member]: met }))).toBe('VERIFIED');
  expect(await outcome({ cpoe }, under({ [member]: unmet }))).toBe(`DENIED policy.${member}`);
});

test('four rules are on unless the policy switches them off, and none applies without a policy', async () => {
  const plain = newIssuer('ingestion-json');
  const files = { bare: makeCpoe(plain, { subject: { scope: ' ', summary: { overallScore: '9' }, provenance: {} } }) };
  const trust = trusting(plain.pem);
  const rules = ['requireDidWebIssuer', 'requireScope', 'requireSummary', 'requireProvenance'];
  expect(await outcome(files, trust)).toBe('VERIFIED');
  const result = await check(files, { ...trust, ...under({ version: '1.0' }) });
  expect(codes(result, 'denied')).toEqual(rules.map((rule) => `policy.${rule}`));
  const off = Object.fromEntries(rules.map((rule) => [rule, false]));
  expect(await outcome(files, { ...trust, ...under(off) })).toBe('VERIFIED');
});

test('rules that need a companion deny without it', async () => {
  const { receipts, processProvenance } = makeProcess(issuer);
  const { files, evidenceChain } = makeEvidence(2);
  const subject = { evidenceChain, processProvenance: { ...processProvenance, scittEntryIds: ['a'] } };
  const token = makeCpoe(issuer, { subject });
  const needy = ['requireToolAttestation', 'requireInputBinding', 'requireEvidenceChain', 'requireReceipts'];
  const policy = under(Object.fromEntries([...needy, 'requireScitt'].map((rule) => [rule, true])));
  const logged = json(receipts.map((receipt) => ({ ...receipt, scittEntryId: 'a' })));
  const all = { token, scan: json(SOURCE), evidence: files[0]!, steps: logged };

  expect(await outcome(all, policy)).toBe('VERIFIED');
  expect(await outcome({ ...all, steps: json(receipts) }, policy)).toBe('DENIED policy.requireScitt');
  expect(codes(await check({ token }, policy), 'denied')).toEqual(needy.map((rule) => `policy.${rule}`));
});

test('receipts stand in for a count of attested steps, unless that count may be withheld', async () => {
  const policy = under({ requireToolAttestation: true, requireReceipts: true });
  const steps = json(makeProcess(issuer).receipts);
  const uncounted = makeCpoe(issuer, { subject: { processProvenance: { receiptCount: 3 } } });
  expect(await outcome({ uncounted, steps }, policy)).toBe('VERIFIED');
  const { digest } = makeDisclosure('processProvenance', { toolAttestedSteps: 0 });
  const withheld = makeCpoe(issuer, { subject: { _sd: [digest] } });
  expect(await outcome({ withheld, steps }, policy)).toBe(
    'DENIED policy.requireToolAttestation policy.requireReceipts',
  );
});

test('a member that is no rule is ignored, and the report says so', async () => {
  const result = await check({ cpoe }, under({ minScore: 1, reviewedBy: 'Audit' }));
  expect([result.verdict, codes(result, 'note')]).toEqual(['VERIFIED', ['policy.ignored']]);
});

test('the older envelope is no way around a policy', async () => {
  expect(await outcome({ envelope: makeEnvelope(issuer) }, under({ minScore: 99 }))).toBe('DENIED policy.dialect');
});

test('the other two dialects see a CPOE too', async () => {
  const own = {
    schema: 'sealcheck-policy/1',
    issuers: [issuer.did],
    fingerprints: [issuer.fingerprint],
    maxAgeDays: 10,
  };
  expect(await outcome({ cpoe }, under({ ...own, subject: 'Production cloud controls' }))).toBe('VERIFIED');
  expect(await outcome({ cpoe }, under({ ...own, requireContent: true }))).toBe('DENIED policy.requireContent');
  const parley = (version: string) => under({ properties: { claim: { properties: { parley: { const: version } } } } });
  expect(await outcome({ cpoe }, parley('2.1'))).toBe('VERIFIED');
  expect(await outcome({ cpoe }, parley('2.0'))).toBe('DENIED policy.schema');
});
