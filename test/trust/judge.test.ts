// The judge's rulings that no evidence made in a test can reach, such as those on the built-in Sigstore root.
import { expect, it } from 'vitest';
import { keyFromSpki } from '../../src/engine/crypto/public-key.ts';
import { Judge } from '../../src/engine/trust/judge.ts';
import { SIGSTORE_ROOT } from '../../src/engine/trust/known-issuers.ts';
import { listingsOf } from '../../src/engine/trust/listings.ts';
import { Trust } from '../../src/engine/trust/trust.ts';
import { type Certificate, readCertificate } from '../../src/engine/trust/x509/certificate.ts';
import { type TrustEntry, readTrustFile } from '../../src/node/library.ts';
import { newAuthority, newCertificate, newKeyPair } from '../support/certificates.ts';

const at = new Date('2026-03-01');
const judgeWith = async (...entries: TrustEntry[]) => new Judge(await Trust.open(entries, []), at);
const stranger = keyFromSpki(newKeyPair().publicKey.export({ format: 'der', type: 'spki' }));
const [publicLog] = (await listingsOf(SIGSTORE_ROOT)).logs;
const signing = { key: publicLog.key, role: 'log' as const, codes: { trust: 'sigstore.trust' as const }, times: [at] };

it('offers the built-in root for a log that it lists, and trusts the log only once the root is trusted', async () => {
  expect(await (await judgeWith()).assessListedLog(signing, 'logs')).toMatchObject({
    vouched: [],
    signers: [{ standing: 'unknown', offer: SIGSTORE_ROOT }],
    checks: [{ status: 'unverified', next: { action: 'trust-signer' } }],
  });
  expect((await (await judgeWith(SIGSTORE_ROOT)).assessListedLog(signing, 'logs')).vouched).toHaveLength(1);
});

it.each([
  ['a log that it does not list', [], stranger, 'logs'],
  ['a log that it lists for another job', [], publicLog.key, 'certificateLogs'],
  ['a user who holds it in another role', [{ ...SIGSTORE_ROOT, role: 'issuer' }], publicLog.key, 'logs'],
] as const)('does not offer the built-in root for %s', async (_, entries, key, list) => {
  const { vouched, signers } = await (await judgeWith(...entries)).assessListedLog({ ...signing, key }, list);
  expect([vouched, signers]).toEqual([[], [{ role: 'log', standing: 'unknown' }]]);
});

it('fails a log at a time before the root lists it', async () => {
  const times = [new Date(+publicLog.from - 1)];
  expect(await (await judgeWith(SIGSTORE_ROOT)).assessListedLog({ ...signing, times }, 'logs')).toMatchObject({
    vouched: [],
    checks: [{ status: 'fail', message: expect.stringContaining('only from') }],
  });
});

it('neither trusts nor offers a Sigstore certificate that names nobody', async () => {
  const leaf = (await readCertificate(newCertificate({}, newAuthority('Authority')).der)) as Certificate;
  const { vouched, checks, signers } = (await judgeWith()).assessIdentity(signing, leaf, [], undefined);
  expect([vouched, checks[0].status, signers[0].offer]).toEqual([[], 'unverified', undefined]);
});

it('does not let a saved log root without a date meet a period', async () => {
  const root = Buffer.alloc(32, 7);
  const saved = { root: root.toString('hex'), log_size: 4, timestamp: '2026-01-01T00:00:00Z' };
  const [entry] = await readTrustFile('root.json', Buffer.from(JSON.stringify(saved)));
  const dated = { ...entry, validUntil: '2026-02-01' };
  const vouchedBy = async (each: TrustEntry) => (await judgeWith(each)).assessSavedRoot(root, 4)?.vouched;
  expect(await vouchedBy(dated)).toHaveLength(1);
  expect(await vouchedBy({ ...dated, attributes: { logSize: 4 } })).toEqual([]);
});
