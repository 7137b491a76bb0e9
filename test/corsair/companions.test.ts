import { describe, expect, test } from 'vitest';
import { canonicalJson, merkleRoot } from '../../src/engine/formats/corsair/hashing.ts';
import { SOURCE, makeCpoe, makeEvidence, makeLogReceipt, makeProcess, newIssuer } from '../support/corsair.ts';
import { codes, verdicts } from '../support/results.ts';
import { newKey, sealRun, sha256, under } from '../support/seals.ts';
import { check, issuer, objections, outcome, trusting } from './outcome.ts';

const json = JSON.stringify;
const cpoe = makeCpoe(issuer);

test('canonical JSON and the tree follow Corsair, not the standards', () => {
  const text = '{"b":1.0,"10":"é","9":[],"a":null,"__proto__":{"4294967295":0,"-1":0,"4294967294":0}}';
  expect(canonicalJson(JSON.parse(text))).toBe(
    '{"9":[],"10":"é","__proto__":{"4294967294":0,"-1":0,"4294967295":0},"a":null,"b":1}',
  );
  expect(merkleRoot(['0', '1', '2'].map((digit) => digit.repeat(64)))).toBe(
    '7b5d30168f7dd13ee629c07c3b6f6f88186b92cb18b3dcdb1af9f4f8c5ea06aa',
  );
});

describe('the source document', () => {
  const altered = json(SOURCE).replace('fail', 'pass');

  test('matches however it is laid out, and then the content counts as checked', async () => {
    const { reports } = await check({ cpoe, scan: json({ controls: SOURCE.controls, title: SOURCE.title }, null, 2) });
    expect(reports).toMatchObject([{ verdict: 'VERIFIED', scope: 'content', coverage: [{ status: 'match' }] }]);
  });

  test.each([altered, json(SOURCE).replace('{', '{"__proto__":1,'), '[]'])('%s is not it', async (scan) => {
    expect(await outcome({ cpoe, scan })).toBe('INVALID source');
  });

  test('that is broken JSON is neither passed over nor called altered', async () => {
    expect(await outcome({ cpoe, scan: altered.replace(/}$/, ',}') })).toBe('PARTIAL source');
    expect(await outcome({ cpoe, notes: '[draft] notes' })).toBe('VERIFIED');
  });

  test('may look like another companion', async () => {
    const source = { entryId: 1, logId: 2, proof: 3 };
    expect(await outcome({ cpoe: makeCpoe(issuer, { source }), scan: json(source) })).toBe('VERIFIED');
  });

  test('once found, leaves other JSON uncovered', async () => {
    const { reports } = await check({ cpoe, scan: json(SOURCE), altered });
    expect(reports).toMatchObject([
      { verdict: 'VERIFIED', coverage: [{ status: 'match' }, { status: 'not-covered' }] },
    ]);
  });

  test('in several copies serves each CPOE once', async () => {
    const scan = json(SOURCE);
    const { reports } = await check({ 'a/cpoe': cpoe, 'a/scan': scan, 'b/cpoe': cpoe, 'b/scan': scan, 'c/cpoe': cpoe });
    expect(reports.map(({ coverage }) => coverage.map(({ path }) => path))).toEqual([
      ['a/scan'],
      ['b/scan'],
      ['a/scan'],
    ]);
  });

  test('is not a seal’s file, a key, a policy or a saved result', async () => {
    const key = newKey();
    const { files } = await sealRun(key);
    const beside = {
      jwk: json(issuer.jwk),
      did: issuer.didJson(),
      policy: '{"minScore":1}',
      result: json(await check({ cpoe })),
    };
    const result = await check({ cpoe, ...beside, ...under('run/', files) }, trusting(key.pem, issuer.didJson()));
    expect(verdicts(result)).toEqual(['VERIFIED', 'VERIFIED']);
  });

  test('is held against the one CPOE near it, and leaves each of several in doubt', async () => {
    const second = makeCpoe(issuer, { source: [2] });
    expect(verdicts(await check({ 'a/cpoe': cpoe, 'a/in/scan': altered, 'b/cpoe': second }))).toEqual([
      'INVALID',
      'VERIFIED',
    ]);
    expect(verdicts(await check({ cpoe, second, scan: altered }))).toEqual(['PARTIAL', 'PARTIAL']);
    expect(await outcome({ cpoe, second, one: json(SOURCE), two: '[2]' })).toBe('VERIFIED');
  });
});

describe('process receipts', () => {
  const { receipts, processProvenance } = makeProcess(issuer);
  const token = makeCpoe(issuer, { subject: { processProvenance } });

  test.each([
    [json(receipts.map((receipt) => ({ ...receipt, scittEntryId: 'unsigned' }))), 'VERIFIED'],
    [json(receipts).replace('chart', 'chard'), 'INVALID process-hash'],
    [json(makeProcess(newIssuer()).receipts), 'INVALID process-signature'],
    [json(receipts.toReversed()), 'INVALID process-link'],
    [json([...receipts, receipts[2]]), 'INVALID process-link'],
    [json(receipts.slice(0, 2)), 'INVALID process-digest'],
    [json(makeProcess(issuer, [0, 2, 1]).receipts), 'INVALID process-time'],
    [json(receipts).slice(0, -40), 'INVALID companion'],
  ])('%# give $1', async (steps, expected) => {
    expect(await outcome({ token, steps })).toBe(expected);
  });

  test('that the CPOE does not name are not shown as vouched for', async () => {
    const [report] = (await check({ cpoe, steps: json(receipts) })).reports;
    expect(report).toMatchObject({ verdict: 'VERIFIED', coverage: [{ status: 'unchecked' }] });
    expect(report!.notChecked).toContainEqual(expect.objectContaining({ code: 'corsair.process-digest' }));
    expect(report!.exhibits.at(-1)).toMatchObject({ kind: 'table', signed: false });
  });

  test('alone are explained', async () => {
    expect(await outcome({ steps: json(receipts) })).toBe('UNVERIFIED no-cpoe');
  });
});

describe('an evidence chain', () => {
  const { files, evidenceChain, receiptFor } = makeEvidence(5);
  const text = files[0]!;
  const lines = text.trim().split('\n');
  const token = makeCpoe(issuer, { subject: { evidenceChain } });

  test.each([
    [text, 'VERIFIED'],
    [Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n\r\n')}`, 'utf16le'), 'VERIFIED'],
    [text.replace('bücket-2', 'bucket-2'), 'INVALID evidence-record'],
    [[...lines, lines[4]].join('\n'), 'INVALID evidence-record'],
    [text.slice(0, -20), 'INVALID evidence-record'],
    [lines.slice(0, 4).join('\n'), 'INVALID evidence'],
    [json([receiptFor(0), receiptFor(4)]), 'VERIFIED'],
    [json(receiptFor(1)).replace('"left"', '"right"'), 'INVALID evidence-receipt'],
    [json(receiptFor(0, 1)), 'INVALID evidence-receipt'],
    [json(makeEvidence(6).receiptFor(0)), 'INVALID evidence-receipt'],
  ])('%# gives $1', async (evidence, expected) => {
    expect(await outcome({ token, evidence })).toBe(expected);
  });

  test('in several files is whole only with all of them', async () => {
    const several = makeEvidence(3, 1);
    const [a, b] = several.files as [string, string];
    const both = makeCpoe(issuer, { subject: { evidenceChain: several.evidenceChain } });
    expect(await outcome({ both, a, b: json(JSON.parse(b), null, 2), copy: a })).toBe('VERIFIED');
    expect(await outcome({ both, a, copy: a })).toBe('PARTIAL evidence');
    expect(await outcome({ both, a, b, text })).toBe('INVALID evidence');
    expect(await outcome({ cpoe, a })).toBe('INVALID evidence');
  });

  test('in several files does not have its digest taken for a record', async () => {
    const { evidenceChain: chain } = makeEvidence(3, 4);
    const receipt = json({ type: 'CorsairEvidenceReceipt', recordHash: chain.chainDigest, chain, proof: [] });
    const both = makeCpoe(issuer, { subject: { evidenceChain: chain } });
    expect(await outcome({ both, receipt })).toBe('INVALID evidence-receipt');
  });
});

describe('a log receipt', () => {
  const log = newIssuer('did:web:log.example');
  const receipt = makeLogReceipt(log, cpoe);
  const both = trusting(issuer.didJson(), log.didJson());

  test('needs both keys, and this very CPOE', async () => {
    expect(await outcome({ cpoe, receipt }, both)).toBe('VERIFIED');
    expect(await outcome({ cpoe, receipt })).toBe('PARTIAL log');
    expect(await outcome({ cpoe, receipt }, { trust: log.trust })).toBe('PARTIAL trust');
    expect(await outcome({ cpoe, receipt }, { trust: [] })).toBe('UNVERIFIED trust log');
    expect(await outcome({ cpoe: makeCpoe(issuer), receipt }, both)).toBe('INVALID log-statement');
  });

  test('counts towards a policy only where it is for the CPOE itself', async () => {
    const policy = { path: 'policy', data: json({ schema: 'sealcheck-policy/1', logs: [log.fingerprint] }) };
    expect(await outcome({ cpoe, receipt }, { ...both, policy })).toBe('VERIFIED');
    const { receipts, processProvenance } = makeProcess(issuer);
    const token = makeCpoe(issuer, { subject: { processProvenance } });
    const files = { token, steps: json(receipts), receipt: makeLogReceipt(log, json(receipts[1])) };
    expect(await outcome(files, { ...both, policy })).toBe('DENIED policy.logs');
  });
});

describe('a dependency', () => {
  const vendor = newIssuer('did:web:vendor.example');
  const both = trusting(issuer.didJson(), vendor.didJson());
  const dependingOn = (token: string) =>
    makeCpoe(issuer, {
      subject: { dependencies: [{ issuer: vendor.did, digest: `sha256:${sha256(token)}`, marqueId: 'm' }] },
    });
  const part = makeCpoe(vendor, { claims: { jti: 'm' } });
  const whole = dependingOn(part);

  test('is checked where it is supplied, within its dependent’s report', async () => {
    expect(await outcome({ whole })).toBe('VERIFIED');
    expect(verdicts(await check({ whole, part }, both))).toEqual(['VERIFIED']);
    expect(await outcome({ whole, part })).toBe('PARTIAL dependency');
    expect(await outcome({ whole, part: makeCpoe(vendor, { claims: { jti: 'm' } }) }, both)).toBe(
      'INVALID dependency-digest',
    );
  });

  test('that is absent is named, however far down', async () => {
    const { reports } = await check({ top: dependingOn(whole), whole });
    expect(reports.map(({ verdict }) => verdict)).toEqual(['VERIFIED']);
    expect(reports[0]!.notChecked.map(({ code }) => code)).toContain('corsair.dependency');
  });

  test('that has expired spoils the whole chain', async () => {
    const old = makeCpoe(vendor, { days: 1 });
    const middle = dependingOn(old);
    expect(await outcome({ top: dependingOn(middle), middle, old }, both)).toBe('INVALID dependency');
  });

  test('in a circle of ids hides no report', async () => {
    const circular = () => makeCpoe(issuer, { claims: { jti: 'm' }, subject: { dependencies: [{ marqueId: 'm' }] } });
    expect(verdicts(await check({ a: circular(), b: circular() }))).toEqual(['INVALID', 'INVALID']);
  });

  test('at the end of too long a chain is past a limit', async () => {
    const chain = [cpoe];
    while (chain.length < 18) chain.push(dependingOn(chain.at(-1)!));
    await expect(check(Object.fromEntries(chain.entries()))).rejects.toMatchObject({ code: 'limit' });
  });
});

test('trust.txt is explained and gives no trust', async () => {
  const text = `# Discovery\r\ndid: ${issuer.did}\r\nJWKS: https://issuer.example/jwks.json\r\n`;
  const result = await check({ cpoe, text }, { trust: [] });
  expect([objections(result), codes(result, 'note')]).toEqual(['UNVERIFIED trust', ['corsair.trust-txt']]);
  expect(await outcome({ text })).toBe('UNVERIFIED no-cpoe');
});
