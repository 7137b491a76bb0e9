import { describe, expect, it } from 'vitest';
import { readSign1 } from '../../src/engine/cose/message.ts';
import type { Cbor } from '../../src/engine/encoding/cbor-value.ts';
import { writeCbor } from '../../src/engine/encoding/cbor-write.ts';
import { readTrustFile } from '../../src/node/library.ts';
import { check, outcomeOf } from '../cose/support.ts';
import { newAuthority, newCertificate } from '../support/certificates.ts';
import { chainSigner, digestOf, flipped, keySigner, repacked, sign1 } from '../support/cose.ts';
import { naiveLeaf } from '../support/merkle.ts';
import { newEmulator, newLog, withReceipts } from '../support/receipts.ts';
import { verdicts } from '../support/results.ts';

const [issuer, log, emulator] = [keySigner(), newLog(), newEmulator()];
const both = [...issuer.trust, ...log.trust];
const statement = sign1(issuer, 'hello');
const other = sign1(issuer, 'other');

describe.each([
  [
    'an RFC 9162 receipt',
    log.trust,
    (bytes: Uint8Array, time?: string) => log.receiptFor(bytes, { time }),
    'signature',
  ],
  ['a CCF receipt', log.trust, (bytes: Uint8Array, time?: string) => log.ccfReceiptFor(bytes, { time }), 'statement'],
  [
    'a countersignature',
    emulator.trust,
    (bytes: Uint8Array, time = '2026-01-01') => emulator.receiptFor(bytes, time),
    'signature',
  ],
])('%s', (_, logTrust, receiptFor, mismatch) => {
  const trust = [...issuer.trust, ...logTrust];
  const receipt = receiptFor(statement);

  it('gives one report with its statement, inside it or beside it', async () => {
    for (const files of [{ a: withReceipts(statement, receipt) }, { a: statement, b: receipt }]) {
      const result = await check(files, trust);
      expect(verdicts(result)).toEqual(['VERIFIED']);
      expect(result.report.signers).toMatchObject([{ role: 'issuer' }, { role: 'log', standing: 'trusted' }]);
      expect(result.report.exhibits).toContainEqual(expect.objectContaining({ kind: 'proof', status: 'pass' }));
    }
  });

  it('is PARTIAL where only the issuer or only the log is known', async () => {
    const files = { statement, receipt };
    expect(await outcomeOf(files, issuer.trust)).toBe('PARTIAL receipt.key-missing');
    expect(await outcomeOf(files, logTrust)).toBe('PARTIAL cose.key-missing');
    expect((await check(files)).verdict).toBe('UNVERIFIED');
  });

  it('must be about this very statement, even beside a good receipt', async () => {
    const { outcome, report } = await check({ a: withReceipts(statement, receipt, receiptFor(other)) }, trust);
    expect(outcome).toBe(`INVALID receipt.${mismatch}`);
    expect(report.exhibits.flatMap((exhibit) => (exhibit.kind === 'proof' ? exhibit.status : []))).toEqual([
      'pass',
      'fail',
    ]);
  });

  it('never verifies alone', async () => {
    expect(await outcomeOf({ receipt }, trust)).toMatch(/^(PARTIAL|UNVERIFIED) receipt.statement-missing$/);
  });

  it('finds its statement among several, whatever the names say', async () => {
    const result = await check(
      { 'a.cose': statement, 'b.cose': other, 'a.receipt': receiptFor(other), z: receipt },
      trust,
    );
    expect(result.verdict).toBe('VERIFIED');
    expect(result.reports.map(({ files }) => files)).toEqual([
      ['a.cose', 'z'],
      ['b.cose', 'a.receipt'],
    ]);
  });

  it('fails the statement that it is named after where it fits none', async () => {
    const files = { 'a.cose': statement, 'b.cose': other, 'b.receipt.cose': receiptFor(sign1(issuer, 'third')) };
    expect(verdicts(await check(files, trust))).toEqual(['VERIFIED', 'INVALID']);
  });

  it('sets the time at which the statement and its chain are judged', async () => {
    const signer = chainSigner(newCertificate('Signer', newAuthority('Root'), { notAfter: '2025-06-01' }));
    const old = sign1(signer, 'x', { expires: '2025-07-01' });
    const loggedOn = (time: string, known = logTrust) =>
      check({ old, receipt: receiptFor(old, time) }, [...signer.trust, ...known]);
    const timely = await loggedOn('2025-05-01');
    expect(timely.outcome).toBe('VERIFIED');
    expect(timely.report.checks).toContainEqual(expect.objectContaining({ code: 'receipt.time' }));
    expect((await loggedOn('2025-06-15')).outcome).toBe('INVALID x509.expired');
    expect((await loggedOn('2025-05-01', [])).verdict).toBe('INVALID');
  });

  it('keeps an expired statement from being called invalid while nothing is trusted', async () => {
    const old = sign1(keySigner(), 'x', { expires: '2025-07-01' });
    expect((await check({ old, receipt: receiptFor(old, '2025-05-01') }, [])).verdict).toBe('UNVERIFIED');
    expect((await check({ old }, [])).verdict).toBe('INVALID');
  });
});

describe('a log’s time', () => {
  it('is not taken from the signer’s own key', async () => {
    const leaf = newCertificate('Signer', undefined, { notAfter: '2025-06-01' });
    const old = sign1(chainSigner(leaf), 'x');
    const receipt = newLog('own', { keys: leaf.keys }).receiptFor(old, { time: '2025-01-01' });
    expect(await outcomeOf({ old, receipt }, leaf.trust)).toBe('INVALID x509.expired');
  });

  it('is not taken from another customer of a trusted authority', async () => {
    const root = newAuthority('Root');
    const old = sign1(chainSigner(newCertificate('Signer', root, { notAfter: '2025-06-01' })), 'x');
    const receipt = newEmulator(root).receiptFor(old, '2025-01-01');
    expect(await outcomeOf({ old, receipt }, root.trust)).toBe('INVALID x509.expired receipt.key-missing');
  });

  it('may be a little before the statement starts', async () => {
    const early = sign1(issuer, 'x', { notBefore: '2026-01-01T00:00:02Z' });
    expect(await outcomeOf({ early, receipt: log.receiptFor(early, { time: '2026-01-01' }) }, both)).toBe('VERIFIED');
  });
});

describe('a log’s key', () => {
  const files = { statement, receipt: log.receiptFor(statement) };

  it('vouches only in its role, and not once revoked', async () => {
    const [entry] = await readTrustFile('log', Buffer.from(JSON.stringify(log.jwk)));
    expect(await outcomeOf(files, [...issuer.trust, { ...entry!, role: 'log' }])).toBe('VERIFIED');
    expect(await outcomeOf(files, [...issuer.trust, { ...entry!, role: 'issuer' }])).toBe('PARTIAL receipt.trust');
    expect(await outcomeOf(files, [...issuer.trust, { ...entry!, revoked: true }])).toBe('INVALID receipt.trust');
  });

  it('may come in a certificate, whose dates do not matter', async () => {
    const certificate = newCertificate('Service', undefined, { keys: log.keys, notAfter: '2021-01-01' });
    expect(await outcomeOf(files, [...issuer.trust, ...certificate.trust])).toBe('VERIFIED');
  });

  it('is offered as a log where it comes with the evidence', async () => {
    const { outcome, report } = await check({ ...files, jwks: log.trust[0]!.data }, issuer.trust);
    expect(outcome).toBe('PARTIAL receipt.trust');
    expect(report.signers[1]?.offer?.role).toBe('log');
  });

  it('does not get past a critical header', async () => {
    const critical = sign1(issuer, 'x', {
      protected: [
        [2, [99]],
        [99, 0],
      ],
    });
    expect(await outcomeOf({ critical, receipt: log.receiptFor(critical) }, both)).toBe('UNVERIFIED cose.crit-unknown');
  });
});

describe('RFC 9162 receipts', () => {
  it('draw the leaf, the path and the root', async () => {
    const { report } = await check({ statement, receipt: log.receiptFor(statement, { index: 2, size: 4 }) }, both);
    expect(report.exhibits.find(({ kind }) => kind === 'proof')).toMatchObject({
      leaf: Buffer.from(naiveLeaf(digestOf(statement))).toString('hex'),
      path: [{ side: 'right' }, { side: 'left' }],
    });
  });

  it('take each usual entry', async () => {
    const noted = sign1(issuer, 'x', { unprotected: [[99, 'note']] });
    expect(await outcomeOf({ a: withReceipts(noted, log.receiptFor(noted)) }, both)).toBe('VERIFIED');
    expect(await outcomeOf({ statement, b: log.receiptFor(statement, { entry: statement }) }, both)).toBe('VERIFIED');
  });

  it('compare an attached root with the proof', async () => {
    expect(await outcomeOf({ statement, b: log.receiptFor(statement, { attachRoot: true }) }, both)).toBe('VERIFIED');
    expect(await outcomeOf({ statement, b: log.receiptFor(other, { attachRoot: true }) }, both)).toBe(
      'INVALID receipt.root',
    );
  });

  it('cover the payload alone only on a Scittles log, and say so', async () => {
    const scittles = newLog('scittles', { kid: 'ts-key' });
    const trust = [...issuer.trust, { path: 'jwks', data: JSON.stringify({ keys: [{ ...scittles.jwk, kid: '' }] }) }];
    const receipt = scittles.receiptFor(statement, { entry: digestOf('hello') });
    const { outcome, omitted } = await check({ statement, receipt }, trust);
    expect(outcome).toBe('VERIFIED');
    expect(omitted).toContain('receipt.payload-only');
    expect(await outcomeOf({ statement, receipt: flipped(receipt, -1) }, trust)).toBe('INVALID receipt.signature');
    expect(await outcomeOf({ a: sign1(issuer, statement), b: log.receiptFor(statement) }, both)).toBe(
      'INVALID receipt.signature',
    );
  });

  it('are unknown, not forged, for another kind of tree', async () => {
    expect(await outcomeOf({ statement, b: log.receiptFor(statement, { protected: [[395, 3]] }) }, both)).toBe(
      'PARTIAL receipt.unsupported',
    );
    expect(await outcomeOf({ statement, b: log.receiptFor(statement, { protected: [[395, 2]] }) }, both)).toBe(
      'INVALID receipt.malformed',
    );
  });

  it('follow the log’s growth from a verified root', async () => {
    const files = { statement, receipt: log.receiptFor(statement) };
    const growth = { later: log.growthFor(statement, 16, 40), next: log.growthFor(statement, 11, 16) };
    expect(verdicts(await check({ ...files, ...growth, other }, both))).toEqual(['VERIFIED', 'VERIFIED']);
    expect(await outcomeOf({ ...files, growth: growth.later }, both)).toBe('PARTIAL receipt.earlier-root');
    expect(await outcomeOf({ ...files, growth: log.growthFor(other, 11, 16) }, both)).toBe(
      'INVALID receipt.consistency',
    );
    expect(await outcomeOf({ growth: growth.next }, both)).toBe('UNVERIFIED receipt.earlier-root');
  });

  it('walk once from a root that many proofs give', async () => {
    const many = (receipt: Uint8Array, kind: number) => {
      const [proof] = (readSign1(receipt).unprotected.get(396) as Map<number, Cbor[]>).get(kind)!;
      return repacked(receipt, { unprotected: [[396, new Map([[kind, Array(20).fill(proof)]])]] });
    };
    const growth = [11, 12, 13].map((size) => many(log.growthFor(statement, size, size + 1), -2));
    const { outcome, report } = await check(
      { a: withReceipts(statement, many(log.receiptFor(statement), -1), ...growth) },
      both,
    );
    expect([outcome, report.exhibits.filter(({ kind }) => kind === 'proof').length]).toEqual(['VERIFIED', 80]);
  });

  it('follow each log’s growth from its own root alone', async () => {
    const [first, second] = [newLog('first', { kid: null }), newLog('second', { kid: null })];
    const trust = [...issuer.trust, ...first.trust, ...second.trust];
    const files = { statement, receipt: first.receiptFor(statement) };
    const grownBy = (by: typeof log) => ({ ...files, growth: by.growthFor(statement, 11, 16) });
    expect((await check(grownBy(second), trust)).verdict).toBe('PARTIAL');
    expect(await outcomeOf({ ...grownBy(first), also: second.receiptFor(statement, { index: 2 }) }, trust)).toBe(
      'VERIFIED',
    );
  });
});

describe('a service’s saved answers', () => {
  const cbor = (members: object) => writeCbor(new Map<Cbor, Cbor>(Object.entries(members)));

  it('are PENDING while registration runs', async () => {
    for (const answer of [
      '{"operationId":"1","status":"running"}',
      cbor({ OperationId: '2.1', Status: 'running' }),
      '{"operation":{"operationId":"1","status":"running"}}',
    ]) {
      expect(await outcomeOf({ answer })).toBe('PENDING receipt.pending');
      expect(verdicts(await check({ answer, statement }, both))).toEqual(['PENDING']);
    }
  });

  it('show the reason for a refusal', async () => {
    for (const answer of [
      '{"operationId":"1","status":"failed","error":{"type":"denied","detail":"issuer not listed"}}',
      '{"type":"urn:ietf:params:scitt:error:badRequest","detail":"issuer not listed"}',
      writeCbor(
        new Map([
          [-1, 'Bad'],
          [-2, 'issuer not listed'],
        ]),
      ),
    ]) {
      const { outcome, report } = await check({ answer });
      expect(outcome).toBe('UNVERIFIED receipt.refused');
      expect(report.summary).toContain('issuer not listed');
    }
  });

  it('take no word of success for a receipt', async () => {
    expect(await outcomeOf({ answer: '{"operationId":"1","status":"succeeded"}' })).toBe(
      'UNVERIFIED receipt.operation',
    );
  });

  it('are mere content where they are what is signed', async () => {
    const answer = '{"operationId":"1","status":"running"}';
    expect(await outcomeOf({ answer, 'x.cose': sign1(issuer, answer, { form: 'detached' }) }, both)).toBe('VERIFIED');
  });

  it('point to the keys of a log', async () => {
    const configuration = cbor({ issuer: 'log.example', jwks_uri: 'https://log.example/jwks' });
    const { report } = await check({ statement, receipt: log.receiptFor(statement), configuration }, issuer.trust);
    expect(report.signers[1]?.keyUrl).toBe('https://log.example/jwks');
    expect(await readTrustFile('configuration', configuration)).toEqual([]);
  });
});
