import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readSign1 } from '../../src/engine/cose/message.ts';
import { writeCbor } from '../../src/engine/encoding/cbor-write.ts';
import { verify } from '../../src/node/library.ts';
import { newAuthority, newCertificate, newKeyPair } from '../support/certificates.ts';
import { chainSigner, flipped, repacked, sign1 } from '../support/cose.ts';
import { folderWith } from '../support/folders.ts';
import { seeded } from '../support/property.ts';
import { codes } from '../support/results.ts';
import { type Files, toInputs } from '../support/seals.ts';
import { newInstance } from '../support/sigstore.ts';
import { TIME_STAMPING, newTsa } from '../support/timestamps.ts';
import { writeFiles } from '../support/write-files.ts';

const MINUTES = 'The minutes';
const tsa = newTsa();
const check = (files: Files, trust = tsa.trust) => verify(toInputs(files), { trust });
const stamped = (response: Uint8Array, text = MINUTES) => ({ 'minutes.txt': text, 'minutes.txt.tsr': response });

/** OpenSSL's request for the minutes, and its answer as an authority. */
function byOpenssl({ certificate }: typeof tsa, hash: string) {
  const cwd = folderWith();
  const config =
    '[tsa]\ndefault_tsa=a\n[a]\nserial=serial\nsigner_digest=sha256\ndefault_policy=2.999.2\ndigests=sha1,sha256,sha512\naccuracy=secs:1,millisecs:500\n';
  writeFiles(cwd, {
    config,
    serial: '01',
    data: MINUTES,
    cert: certificate.pem,
    key: certificate.keys.privateKey.export({ format: 'pem', type: 'pkcs8' }),
  });
  for (const line of [
    `-query -data data -${hash} -cert -out request`,
    '-reply -config config -queryfile request -signer cert -inkey key -out response',
  ]) {
    execFileSync('openssl', ['ts', ...line.split(' ')], { cwd, stdio: 'pipe' });
  }
  return { request: readFileSync(join(cwd, 'request')), response: readFileSync(join(cwd, 'response')) };
}

describe('a timestamp by OpenSSL', () => {
  it.each([
    ['P-256', 'sha256'],
    ['RSA', 'sha512'],
  ] as const)('under %s, with %s, shows when and not who', async (kind, hash) => {
    const authority = newTsa({ keys: newKeyPair(kind) });
    const { request, response } = byOpenssl(authority, hash);
    const [report] = (await check(stamped(response), authority.trust)).reports;
    expect(report).toMatchObject({
      verdict: 'VERIFIED',
      format: 'timestamp',
      scope: 'content',
      summary: expect.stringContaining('when, and not who'),
    });
    expect(codes(await check(stamped(response, 'Changed'), authority.trust), 'fail')).toEqual(['timestamp.imprint']);
    expect((await check({ 'minutes.txt.tsr': response, 'minutes.txt.tsq': request }, authority.trust)).verdict).toBe(
      'PARTIAL',
    );
  });

  it('is not relied on with SHA-1, or where the authority refused', async () => {
    expect(codes(await check(stamped(byOpenssl(tsa, 'sha1').response)), 'unverified')).toEqual([
      'timestamp.unsupported',
    ]);
    expect(codes(await check(stamped(byOpenssl(tsa, 'sha384').response)), 'unverified')).toEqual(['timestamp.refused']);
  });
});

it('judges the authority’s certificate at the stamped time', async () => {
  const old = newTsa({ notAfter: '2024-01-01' });
  const [report] = (await check(stamped(old.tokenFor(MINUTES, '2023-06-01')), old.trust)).reports;
  expect([report.verdict, report.issuedAt]).toEqual(['VERIFIED', '2023-06-01T00:00:00.000Z']);
  expect(report.notChecked.map(({ code }) => code)).toContain('timestamp.expired');
  expect(codes(await check(stamped(old.tokenFor(MINUTES, '2024-06-01')), old.trust), 'fail')).toEqual(['x509.expired']);
});

it.each([[undefined], [[TIME_STAMPING]]])(
  'needs a certificate whose one purpose is critical, not %j',
  async (purposes) => {
    const other = newTsa({ extensions: [], purposes });
    expect(codes(await check(stamped(other.responseFor(MINUTES)), other.trust), 'fail')).toEqual(['timestamp.purpose']);
  },
);

it('offers an unknown authority for timestamps alone', async () => {
  const [{ signers }] = (await check(stamped(tsa.responseFor(MINUTES)), [])).reports;
  expect(signers[0].offer).toMatchObject({ kind: 'certificate', role: 'timestamps' });
});

it('takes an authority from a Sigstore root, within its window', async () => {
  const instance = newInstance();
  const files = stamped(instance.tsa.responseFor(MINUTES));
  expect((await check(files, [instance.rootFile()])).verdict).toBe('VERIFIED');
  expect((await check(files, [instance.rootFile({ tsa: '2026-01-01' })])).verdict).toBe('INVALID');
});

it('never gives another time, whichever bit is turned', () => {
  const response = tsa.responseFor(MINUTES);
  const property = fc.asyncProperty(fc.nat(response.length - 1), async (place) => {
    const result = await check(stamped(flipped(response, place)));
    expect(codes(result, 'unverified')).not.toContain('engine.error');
    if (result.verdict === 'VERIFIED') expect(result.reports[0].issuedAt).toBe('2026-03-01T12:00:00.000Z');
  });
  return fc.assert(property, seeded(300));
});

describe('in a COSE message whose certificate has expired', () => {
  const root = newAuthority('Root');
  const signer = chainSigner(newCertificate('Releases', root, { notAfter: '2024-01-01' }));
  const message = sign1(signer, MINUTES);
  const signature = writeCbor(readSign1(message).signature);
  const withToken = (token: Uint8Array) => ({ 'a.cose': repacked(message, { unprotected: [[270, token]] }) });
  const both = [...root.trust, ...tsa.trust];

  it('a trusted timestamp of the signature moves the judging to its time, and is no receipt', async () => {
    const files = withToken(tsa.tokenFor(signature, '2023-06-01'));
    expect((await check(files, both)).verdict).toBe('VERIFIED');
    expect(codes(await check(files, root.trust), 'fail')).toEqual(['x509.expired']);
    expect((await check(files, tsa.trust)).verdict).toBe('UNVERIFIED');
    const policy = { path: 'policy', data: '{"schema":"sealcheck-policy/1","minReceipts":1}' };
    expect((await verify(toInputs(files), { trust: both, policy })).verdict).toBe('DENIED');
  });

  it('a timestamp of something else fails', async () => {
    expect(codes(await check(withToken(tsa.tokenFor('Other', '2023-06-01')), both), 'fail')).toContain(
      'timestamp.imprint',
    );
  });

  it('a timestamp of the payload does not date the signature', async () => {
    const result = await check(
      { 'a.cose': sign1(signer, MINUTES, { protected: [[269, tsa.tokenFor(MINUTES, '2023-06-01')]] }) },
      both,
    );
    expect(codes(result, 'pass')).toContain('timestamp.trust');
    expect(codes(result, 'fail')).toEqual(['x509.expired']);
  });
});
