// What anyone can add or take away without a key must never raise a verdict or lift a limit of the user's.
import { expect, it } from 'vitest';
import { writeCbor } from '../../src/engine/encoding/cbor-write.ts';
import { readCbor } from '../../src/engine/encoding/cbor.ts';
import { check, outcomeOf, policyOf } from '../cose/support.ts';
import {
  type KeyPair,
  type TestCertificate,
  didOf,
  newAuthority,
  newCertificate,
  newKeyPair,
} from '../support/certificates.ts';
import {
  type TestSigner,
  certifiedSigner,
  chainSigner,
  keySigner,
  repacked,
  sign1,
  signByAll,
} from '../support/cose.ts';
import { newEmulator, newLog, withReceipts } from '../support/receipts.ts';

const verdictOf = async (...args: Parameters<typeof check>) => (await check(...args)).verdict;
const ownPolicy = (rules: object) => policyOf({ schema: 'sealcheck-policy/1', ...rules });
const exported = (...entries: object[]) => [
  { path: 'trust.json', data: JSON.stringify({ format: 'sealcheck-trust', version: 1, entries }) },
];
const keyEntry = ({ publicKey }: KeyPair) => ({
  kind: 'key',
  data: publicKey.export({ format: 'der', type: 'spki' }).toString('base64'),
});
const certificateEntry = (der: Uint8Array) => ({ kind: 'certificate', data: Buffer.from(der).toString('base64') });

const signer = keySigner();
const root = newAuthority('Root');
const expired = sign1(chainSigner(newCertificate('Old', root, { notAfter: '2022-01-01' })), 'x');

it('does not let a dropped copy of an authority’s key make its customers logs', async () => {
  const backdated = withReceipts(expired, newEmulator(root).receiptFor(expired, '2021-01-01'));
  const copy = root.keys.publicKey.export({ format: 'pem', type: 'spki' });
  expect(await verdictOf({ 'a.cose': backdated, 'ca.pub': copy }, root.trust)).toBe('INVALID');
});

it('does not let an authority’s bare key, trusted as an issuer, make its customers logs', async () => {
  const backdated = withReceipts(expired, newEmulator(root).receiptFor(expired, '2021-01-01'));
  const trust = [...root.trust, ...exported({ ...keyEntry(root.keys), role: 'issuer' })];
  expect(await verdictOf({ 'a.cose': backdated }, trust)).toBe('INVALID');
});

it('takes no receipt from a node that the user has revoked', async () => {
  const service = newEmulator();
  const receipt = service.receiptFor(expired, '2021-01-01');
  const [, [, node]] = readCbor(receipt) as Uint8Array[][];
  const [files, trust] = [{ 'a.cose': withReceipts(expired, receipt) }, [...root.trust, ...service.trust]];
  expect(await verdictOf(files, trust)).toBe('VERIFIED');
  expect(await verdictOf(files, [...trust, ...exported({ ...certificateEntry(node), revoked: true })])).toBe('INVALID');
});

it('does not take an unprotected kid for Scittles’', async () => {
  const [log, logged] = [newLog('log', { kid: null }), sign1(keySigner(), 'other')];
  const receipt = repacked(log.receiptFor(logged), { unprotected: [[4, Buffer.from('ts-key')]] });
  const files = { 'a.cose': withReceipts(sign1(signer, logged), receipt) };
  expect(await verdictOf(files, [...signer.trust, ...log.trust], ownPolicy({ minReceipts: 1 }))).toBe('DENIED');
});

it('judges a token’s claims alike where they were detached', async () => {
  const outcomeUntil = (expires: number) => {
    const claims = writeCbor(new Map([[4, expires]]));
    const token = repacked(sign1(signer, claims, { contentType: 'Application/CWT' }), { detach: true });
    return outcomeOf({ 't.cose': token, t: claims }, signer.trust);
  };
  expect([await outcomeUntil(1e9), await outcomeUntil(3e9)]).toEqual(['INVALID cose.expired', 'VERIFIED']);
  const alone = { 't.cose': sign1(signer, 'x', { form: 'detached', contentType: 'application/cwt' }) };
  expect(await outcomeOf(alone, signer.trust)).toBe('UNVERIFIED cose.payload-missing cose.claims-detached');
});

it('holds a period for its own role', async () => {
  const files = { 'a.cose': sign1(signer, 'x', { issuedAt: '2026-01-01' }) };
  const asIssuer = { ...keyEntry(signer.keys), kid: 'key-1', role: 'issuer' };
  const asLog = { ...keyEntry(signer.keys), kid: 'log', role: 'log' };
  expect(
    await verdictOf(files, exported({ ...asIssuer, validUntil: '2024-01-01' }, { ...asLog, validFrom: '2025-01-01' })),
  ).toBe('INVALID');
  expect(await verdictOf(files, exported(asIssuer, { ...asLog, validFrom: '2026-05-01' }))).toBe('VERIFIED');
});

it('holds a period on a signer’s certificate where its root is trusted too', async () => {
  const certified = certifiedSigner();
  const limited = exported({ ...certificateEntry(certified.leaf.der), validUntil: '2024-01-01' });
  const files = { 'a.cose': sign1(certified, 'x', { issuedAt: '2026-01-01' }) };
  expect(await verdictOf(files, [...limited, ...certified.trust])).toBe('INVALID');
});

it('holds a period on any authority of a chain, in whichever entry its key stands', async () => {
  const middle = newAuthority('Middle', root);
  const files = { 'a.cose': sign1(chainSigner(newCertificate('Signer', middle)), 'x', { issuedAt: '2026-01-01' }) };
  const renewed = newAuthority('Root', undefined, { keys: root.keys });
  for (const entry of [certificateEntry(middle.der), certificateEntry(renewed.der), keyEntry(root.keys)]) {
    const until = (validUntil: string) => outcomeOf(files, [...root.trust, ...exported({ ...entry, validUntil })]);
    expect([await until('2024-01-01'), await until('2026-02-01')]).toEqual(['INVALID cose.trust', 'VERIFIED']);
  }
});

it('does not count a signer’s own receipt for a policy', async () => {
  const statement = sign1(signer, 'x');
  const [own, log] = [newLog('own', { keys: signer.keys }), newLog()];
  const under = (...receipts: Uint8Array[]) =>
    check({ a: withReceipts(statement, ...receipts) }, [...signer.trust, ...log.trust], ownPolicy({ minReceipts: 1 }));
  const alone = await under(own.receiptFor(statement));
  expect(alone.outcome).toBe('DENIED policy.minReceipts');
  expect(alone.omitted).toContain('receipt.own');
  expect((await under(own.receiptFor(statement), log.receiptFor(statement))).outcome).toBe('VERIFIED');
});

it('does not make an old statement young by logging it again', async () => {
  const log = newLog();
  const dated = (issuedAt: string, time: string) => {
    const statement = sign1(signer, 'x', { issuedAt });
    const files = { statement, receipt: log.receiptFor(statement, { time }) };
    return verdictOf(files, [...signer.trust, ...log.trust], ownPolicy({ maxAgeDays: 30 }));
  };
  expect(await dated('2021-01-01', '2026-05-31')).toBe('DENIED');
  expect(await dated('2026-05-31', '2021-01-01')).toBe('DENIED');
  expect(await dated('2026-05-30', '2026-05-31')).toBe('VERIFIED');
});

it('does not take a log’s word for a detached file, which the log never saw', async () => {
  const [log, stranger] = [newLog(), certifiedSigner()];
  const judge = (form: 'detached' | 'envelope', options: ReturnType<typeof policyOf>) => {
    const statement = sign1(stranger, '{"a":1}', { form, contentType: 'application/json' });
    return verdictOf(
      { 'a.cose': withReceipts(statement, log.receiptFor(statement)), a: '{"a":1}' },
      log.trust,
      options,
    );
  };
  for (const policy of [
    ownPolicy({ requireContent: true }),
    policyOf({ properties: { claim: { required: ['a'] } } }),
  ]) {
    expect([await judge('envelope', policy), await judge('detached', policy)]).toEqual(['PARTIAL', 'DENIED']);
  }
});

it('does not credit a signer with a DID whose chain it only attached', async () => {
  const owner = certifiedSigner('Root', 'Owner');
  const issuer = didOf(owner.root, 'subject:CN:Owner');
  const chain = owner.leaf.chain.map(({ der }) => der);
  const decoy: TestSigner = {
    header: [
      [1, -999],
      [33, chain],
    ],
    sign: () => new Uint8Array(64),
    trust: [],
  };
  const files = { 'a.cose': signByAll([signer, decoy], 'x', { issuer }) };
  expect(await outcomeOf(files, signer.trust)).toBe('PARTIAL cose.algorithm cose.did-unchecked');
  expect(await verdictOf(files, signer.trust, ownPolicy({ issuers: [issuer] }))).toBe('DENIED');
});

it('does not let one signer’s DID confirm another’s', async () => {
  const victim = newAuthority('Victim', undefined, { keys: newKeyPair('RSA') });
  const claiming = (leaf: TestCertificate, issuer: string): TestSigner => {
    const by = chainSigner(leaf);
    return { ...by, header: [...by.header, [15, new Map([[1, issuer]])]] };
  };
  // A link under SHA-1 is never checked, so anyone can make one.
  const forged = newCertificate('Owner', victim, { keys: signer.keys, signature: 'sha1' });
  const issuer = didOf(victim, 'subject:CN:Owner');
  const second = claiming(newCertificate('Second', root), didOf(root, 'subject:CN:Second'));
  const files = { 'a.cose': signByAll([claiming(forged, issuer), second], 'x') };
  expect(await verdictOf(files, signer.trust, ownPolicy({ issuers: [issuer] }))).toBe('DENIED');
});

it('shows an allowlist no claim that is not declared as JSON', async () => {
  const policy = policyOf({ properties: { claim: { required: ['a'] } } });
  const typed = (contentType: string) =>
    verdictOf({ 'a.cose': sign1(signer, '{"a":1}', { contentType }) }, signer.trust, policy);
  expect([await typed('application/json'), await typed('text/plain')]).toEqual(['VERIFIED', 'DENIED']);
});

it('refuses more names and constraints than it can compare', async () => {
  const names = (prefix: string) => Array.from({ length: 400 }, (_, index) => ({ dns: prefix + index }));
  const leaf = newCertificate('Leaf', newAuthority('Root', undefined, { excluded: names('x') }), {
    altNames: names('y'),
  });
  await expect(check({ 'a.cose': sign1(chainSigner(leaf), 'x') })).rejects.toMatchObject({ code: 'limit' });
});
