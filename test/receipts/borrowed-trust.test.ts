// What anyone can add or take away without a key must never raise a verdict or lift a limit of the user's.
import { expect, it } from 'vitest';
import { CborTag } from '../../src/engine/encoding/cbor-value.ts';
import { writeCbor } from '../../src/engine/encoding/cbor-write.ts';
import { readCbor } from '../../src/engine/encoding/cbor.ts';
import { readSign1 } from '../../src/engine/formats/cose/message.ts';
import { check, policyOf } from '../cose/support.ts';
import { type KeyPair, didOf, newAuthority, newCertificate } from '../support/certificates.ts';
import { type TestSigner, certifiedSigner, chainSigner, keySigner, sign1, signByAll } from '../support/cose.ts';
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
const detached = ({ protectedBytes, unprotected, signature }: ReturnType<typeof readSign1>) =>
  writeCbor(new CborTag(18, [protectedBytes, unprotected, null, signature]));

const signer = keySigner();
const root = newAuthority('Root');
const expired = sign1(chainSigner(newCertificate('Old', root, { notAfter: '2022-01-01' })), 'x');

it('does not let a dropped copy of an authority’s key make its customers logs', async () => {
  const backdated = withReceipts(expired, newEmulator(root).receiptFor(expired, '2021-01-01'));
  const copy = root.keys.publicKey.export({ format: 'pem', type: 'spki' });
  expect(await verdictOf({ 'a.cose': backdated, 'ca.pub': copy }, root.trust)).toBe('INVALID');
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
  const receipt = readSign1(log.receiptFor(logged));
  receipt.unprotected.set(4, Buffer.from('ts-key'));
  const files = { 'a.cose': withReceipts(sign1(signer, logged), detached(receipt)) };
  expect(await verdictOf(files, [...signer.trust, ...log.trust], ownPolicy({ minReceipts: 1 }))).toBe('DENIED');
});

it('does not verify an expired token whose claims were detached', async () => {
  const claims = writeCbor(new Map([[4, 1e9]]));
  const token = detached(readSign1(sign1(signer, claims, { contentType: 'application/cwt' })));
  expect((await check({ 't.cose': token, t: claims }, signer.trust)).outcome).toContain('cose.claims-detached');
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
  expect(
    await verdictOf(
      { 'a.cose': signByAll([signer, decoy], 'x', { issuer }) },
      signer.trust,
      ownPolicy({ issuers: [issuer] }),
    ),
  ).toBe('DENIED');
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
