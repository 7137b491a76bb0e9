// Bundles as people hold them: in wrappers, several to a file, and beside their packages.
import { expect, it } from 'vitest';
import { verify } from '../../src/node/library.ts';
import { tarGz, zip } from '../support/archives.ts';
import { newKeyPair } from '../support/certificates.ts';
import { keySigner, sign1 } from '../support/cose.ts';
import { codes, verdicts } from '../support/results.ts';
import { type Files, toInputs } from '../support/seals.ts';
import { answerWith, base64, newInstance } from '../support/sigstore.ts';
import { writePem } from '../../src/engine/encoding/pem.ts';

const instance = newInstance();
const check = (files: Files, ...more: { path: string; data: string }[]) =>
  verify(toInputs(files), { trust: [...instance.trust, ...more] });
const packed = (name: string, more: Files = {}) =>
  tarGz({ 'package/package.json': JSON.stringify({ name, version: '1.4.0' }), ...more });
const tarball = packed('@lab/widget', { 'package/fixture.cose': sign1(keySigner(), 'By a stranger') });
const SUBJECT = { 'pkg:npm/%40lab/widget@1.4.0': tarball };
const provenance = instance.attest(SUBJECT);
const text = JSON.stringify(provenance);

const { verificationMaterial: material, dsseEnvelope: envelope } = JSON.parse(text);
const pep740 = {
  version: 1,
  envelope: { signature: envelope.signatures[0].sig, statement: envelope.payload },
  verification_material: { certificate: material.certificate.rawBytes, transparency_entries: material.tlogEntries },
};

it.each<[string, Files[string]]>([
  ['a bundle', text],
  ['npm’s answer', answerWith(provenance)],
  ['JSON Lines', `${text}\r\n\r\n${text}\r\n`],
  ['the output of gh', JSON.stringify([{ attestation: { bundle: provenance } }], undefined, 2)],
  ['a PEP 740 attestation', JSON.stringify(pep740)],
  ['PyPI’s provenance', JSON.stringify({ version: 1, attestation_bundles: [{ attestations: [pep740] }] })],
  ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['a garbled dash', text.replace('—', 'ΓÇö')],
])('finds the bundle in %s, and hashes the package without opening it', async (_, data) => {
  expect(verdicts(await check({ 'lab-widget-1.4.0.tgz': tarball, 'saved.json': data }))).toEqual(['VERIFIED']);
});

it('reads cosign’s older form', async () => {
  const { verificationMaterial, messageSignature } = JSON.parse(JSON.stringify(instance.sign('A')));
  const [entry] = verificationMaterial.tlogEntries;
  const Payload = {
    body: entry.canonicalizedBody,
    integratedTime: Number(entry.integratedTime),
    logIndex: Number(entry.logIndex),
    logID: Buffer.from(entry.logId.keyId, 'base64').toString('hex'),
  };
  const cert = base64(writePem('CERTIFICATE', Buffer.from(verificationMaterial.certificate.rawBytes, 'base64')));
  const older = JSON.stringify({
    base64Signature: messageSignature.signature,
    cert,
    rekorBundle: { SignedEntryTimestamp: entry.inclusionPromise.signedEntryTimestamp, Payload },
  });
  expect(verdicts(await check({ a: 'A', 'a.bundle': older }))).toEqual(['VERIFIED']);
  expect(verdicts(await check({ a: 'B', 'a.bundle': older }))).toEqual(['INVALID']);
});

it('never takes the registry’s word for a builder’s', async () => {
  const managed = newKeyPair();
  const published = instance.attest(SUBJECT, {
    managed,
    predicateType: 'https://github.com/npm/attestation/tree/main/specs/publish/v0.1',
  });
  const keys = (expires: string) => ({
    path: 'keys',
    data: JSON.stringify({
      keys: [{ keyid: 'k', expires, key: base64(managed.publicKey.export({ format: 'der', type: 'spki' })) }],
    }),
  });
  const withAll = (...bundles: (typeof published)[]) => ({
    'lab-widget-1.4.0.tgz': tarball,
    'a.json': answerWith(...bundles),
  });
  expect(codes(await check(withAll(published), keys('2026-04-01')), 'unverified')).toEqual(['sigstore.registry']);
  expect(verdicts(await check(withAll(published, provenance), keys('2026-04-01')))).toEqual(['VERIFIED']);
  expect(verdicts(await check(withAll(published, provenance), keys('2026-02-01')))).toEqual(['INVALID']);
});

const several = JSON.stringify(instance.attest({ 'a.bin': 'A', 'b.bin': 'B' }));
const byStranger = JSON.stringify(
  instance.attest({ 'a.bin': 'A' }, { repository: 'https://code.example/stranger/widget' }),
);

it.each<[string, Files, string[]]>([
  ['both subjects', { 'a.bin': 'A', 'b.bin': 'B' }, ['VERIFIED', 'VERIFIED']],
  ['one, beside a note', { 'b.bin': 'B', note: 'N' }, ['VERIFIED']],
  ['one changed', { 'a.bin': 'A', 'b.bin': 'X' }, ['VERIFIED', 'INVALID']],
  ['none', {}, ['PARTIAL']],
  ['only some other file', { other: 'X' }, ['INVALID']],
  ['a stranger’s bundle too', { 'a.bin': 'A', 'stranger.json': byStranger }, ['VERIFIED']],
  ['a broken line too', { 'a.bin': 'A', 'more.jsonl': `${byStranger}\n${byStranger.slice(0, 99)}` }, ['INVALID']],
])('makes one report for each artifact, with %s', async (_, files, expected) => {
  expect(verdicts(await check({ 'all.json': several, ...files }))).toEqual(expected);
});

it('refuses a bundle with a repeated name, which two readers could take differently', async () => {
  const twice = several.replace('"payload":', '"payload":"e30=","payload":');
  expect(codes(await check({ 'a.bin': 'A', 'all.json': twice }), 'fail')).toEqual(['sigstore.bundle']);
});

it.each<[Files, string]>([
  [{ 'a.tgz': packed('@lab/widget') }, 'npm view @lab/widget@1.4.0 dist.attestations.url'],
  [
    { 'lab_widget-1.4.0-py3-none-any.whl': zip({ 'lab_widget-1.4.0.dist-info/WHEEL': 'Wheel-Version: 1.0' }) },
    '/integrity/lab_widget/1.4.0/lab_widget-1.4.0-py3-none-any.whl/provenance',
  ],
  [{ 'widget.exe': 'MZ' }, 'gh attestation download widget.exe'],
  [{ '$(id).tgz': packed('$(id)') }, 'gh attestation download FILE'],
])('says how to get the attestation of a package that comes alone: %#', async (files, command) => {
  expect((await check(files)).reports[0].nextStep?.text).toContain(command);
});
