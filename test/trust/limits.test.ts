import { describe, expect, it } from 'vitest';
import { writeTrustExport } from '../../src/engine/trust/export.ts';
import { type TrustEntry, readTrustFile, verify } from '../../src/node/library.ts';
import { newCertificate } from '../support/certificates.ts';
import { newKey, sealRun } from '../support/seals.ts';

const key = newKey();
const { svg } = await sealRun(key, { issuedAt: new Date('2026-03-01T12:00:00Z') });
const [entry] = await readTrustFile('lab.pem', Buffer.from(key.pem));
const read = (json: object) => readTrustFile('export', Buffer.from(JSON.stringify(json)));

it.each<[string, Partial<TrustEntry>[], string]>([
  ['revoked', [{ revoked: true }], 'INVALID'],
  ['revoked in one of two entries', [{}, { kid: 'other', revoked: true }], 'INVALID'],
  [
    'trusted for that very second',
    [{ validFrom: '2026-03-01T12:00:00Z', validUntil: '2026-03-01T12:00:00Z' }],
    'VERIFIED',
  ],
  ['trusted from later', [{ validFrom: '2026-03-01T12:00:01Z' }], 'INVALID'],
  ['trusted until earlier', [{ validUntil: '2026-03-01T11:59:59Z' }], 'INVALID'],
  ['limited in one of two entries', [{}, { validUntil: '2026-01-01' }], 'INVALID'],
  ['limited by a bound that is no date', [{ validUntil: 'soon' }], 'INVALID'],
  ['trusted only as a log', [{ role: 'log' }], 'UNVERIFIED'],
])('judges a seal whose key is %s', async (_, limits, verdict) => {
  const trust = limits.map((limit) => ({ ...entry, ...limit }));
  expect((await verify([{ path: 'seal.svg', data: svg }], { trust })).verdict).toBe(verdict);
});

it.each<Partial<TrustEntry>>([{ revoked: true }, { validUntil: '2026-01-01' }])(
  'holds %j on a certificate for its bare key too',
  async (limit) => {
    const [certificate] = await readTrustFile('lab.cer', newCertificate('Lab', undefined, { keys: key.pair }).der);
    const trust = [entry, { ...certificate, ...limit }];
    expect((await verify([{ path: 'seal.svg', data: svg }], { trust })).verdict).toBe('INVALID');
  },
);

describe('a trust export', () => {
  const limits = {
    name: 'Lab',
    validFrom: '2026-01-01T00:00:00.000Z',
    validUntil: '2026-12-31T23:59:59.999Z',
    revoked: true,
    role: 'issuer',
  } as const;
  const file = (changes: object) => ({ format: 'sealcheck-trust', version: 1, entries: [{ ...entry, ...changes }] });

  it('comes back whole', async () => {
    const entries = [{ ...entry, ...limits }];
    expect(await readTrustFile('export', Buffer.from(writeTrustExport(entries)))).toEqual(entries);
  });

  it('of version 1 opens in this release', async () => {
    const stored = { kind: 'key', data: entry.data, kid: 'k', attributes: { status: 'active' }, ...limits };
    expect(await read({ format: 'sealcheck-trust', version: 1, entries: [stored] })).toMatchObject([stored]);
  });

  it.each([[undefined], [['a key']]])('is refused with the entries %j', async (entries) => {
    await expect(read({ ...file({}), entries })).rejects.toMatchObject({ code: 'bad-trust' });
  });

  it('cannot misstate a fingerprint', async () => {
    expect(await read(file({ fingerprint: '0'.repeat(64) }))).toMatchObject([{ fingerprint: key.fingerprint }]);
  });

  it.each([
    { revoked: 'yes' },
    { validUntil: 'soon' },
    { role: 'auditor' },
    { revokd: true },
    { data: 'AAAA' },
    { data: undefined },
    { kind: 'password' },
    { kid: 7 },
    { attributes: 'none' },
    { validFrom: 2026 },
  ])('is refused with %j', async (changes) => {
    await expect(read(file(changes))).rejects.toMatchObject({ code: 'bad-trust' });
  });

  it('of a later version is refused', async () => {
    await expect(read({ ...file({}), version: 3 })).rejects.toThrow(/newer/);
  });
});
