import { describe, expect, it } from 'vitest';
import { writeTrustExport } from '../../src/engine/trust/export.ts';
import { type TrustEntry, readTrustFile, verify } from '../../src/node/index.ts';
import { readTrustPaths } from '../../src/node/verify-paths.ts';
import { sealcheck } from '../support/command.ts';
import { folderWith } from '../support/folders.ts';
import { codes } from '../support/results.ts';
import { newKey, toInputs } from '../support/seals.ts';
import { ISSUER, REPOSITORY, WORKFLOW, identityFile, newInstance } from '../support/sigstore.ts';
import { writeFiles } from '../support/write-files.ts';

const instance = newInstance();
const files = { 'a.bin': 'A', 'a.bin.sigstore': JSON.stringify(instance.sign('A', { log: 'v2' })) };
const entriesIn = ({ path, data }: { path: string; data: string }) => readTrustFile(path, Buffer.from(data));
const [[root], [identity]] = await Promise.all(instance.trust.map(entriesIn));
const check = (...trust: (TrustEntry | { path: string; data: string })[]) => verify(toInputs(files), { trust });
const offersIn = async (...trust: TrustEntry[]) =>
  (await check(...trust)).reports[0].signers.flatMap(({ offer }) => offer ?? []);

it('needs both a root and an identity, and neither counts where it merely comes along', async () => {
  expect(codes(await check(root), 'unverified')).toEqual(['sigstore.trust']);
  expect((await check(identity)).verdict).toBe('UNVERIFIED');
  expect((await verify([...toInputs(files), ...instance.trust])).verdict).toBe('UNVERIFIED');
  expect((await check(root, identity)).verdict).toBe('VERIFIED');
});

it('offers the repository only once all else has passed, and the public root only for its own bundles', async () => {
  expect(await offersIn()).toEqual([]);
  expect(await offersIn(root)).toEqual([identity]);
});

it.each([
  [{ issuer: ISSUER, subject: WORKFLOW }, 'VERIFIED'],
  [{ issuer: ISSUER, subject: REPOSITORY }, 'UNVERIFIED'],
  [{ issuer: ISSUER, subject: '.*' }, 'UNVERIFIED'],
  [{ issuer: ISSUER, repository: REPOSITORY.slice(0, -1) }, 'UNVERIFIED'],
  [{ issuer: ISSUER, repository: REPOSITORY.toUpperCase() }, 'UNVERIFIED'],
  [{ issuer: `${ISSUER}/`, repository: REPOSITORY }, 'UNVERIFIED'],
])('matches the identity %j to the letter', async (other, verdict) => {
  expect((await check(root, identityFile(other))).verdict).toBe(verdict);
});

describe.each([
  ['root', root, identity],
  ['identity', identity, root],
])('the %s', (_, entry, other) => {
  it.each<[Partial<TrustEntry>[], string]>([
    [[{}, { revoked: true }], 'INVALID'],
    [[{ validUntil: '2026-02-28' }], 'INVALID'],
    [[{ validFrom: '2026-03-02' }], 'INVALID'],
    [[{ validFrom: '2026-03-01', validUntil: '2026-03-02' }], 'VERIFIED'],
    [[{ role: 'log' }], 'UNVERIFIED'],
  ])('takes the limits %j', async (limits, verdict) => {
    expect((await check(other, ...limits.map((limit) => ({ ...entry, ...limit })))).verdict).toBe(verdict);
  });
});

it.each(['authority', 'tsa', 'v2', 'ct'])(
  'holds the %s to its window in the root, both ends included',
  async (service) => {
    expect((await check(instance.rootFile({ [service]: '2026-03-01T12:00:00Z' }), identity)).verdict).toBe('VERIFIED');
    expect((await check(instance.rootFile({ [service]: '2026-03-01T11:59:59Z' }), identity)).verdict).toBe('INVALID');
    expect((await check(instance.rootFile({ [service]: 'soon' }), identity)).verdict).toBe('UNVERIFIED');
  },
);

it('heeds the revocation of a key that a root lists', async () => {
  const pem = instance.logs.v2.publicKey.export({ format: 'pem', type: 'spki' }).toString();
  for (const data of [pem, instance.authority.pem, instance.tsa.certificate.pem]) {
    const [entry] = await entriesIn({ path: 'key', data });
    expect((await check(root, identity, { ...entry, revoked: true })).verdict).toBe('INVALID');
  }
});

it('exports roots and identities as version 2, and a store without them as version 1', async () => {
  const entries = [root, { ...identity, revoked: true }, ...(await readTrustPaths(['known:sigstore']))];
  const data = writeTrustExport(entries);
  expect(JSON.parse(data).version).toBe(2);
  expect(await entriesIn({ path: 'export', data })).toEqual(entries);
  expect(JSON.parse(writeTrustExport(await entriesIn(newKey().trust[0]))).version).toBe(1);
});

it('reads roots one to a line, in UTF-16', async () => {
  const text = `\ufeff${newInstance().rootFile().data}\r\n\r\n${instance.rootFile().data}\r\n`;
  expect(
    (await readTrustFile('roots.jsonl', Buffer.from(text, 'utf16le'))).map(({ data }) => data === root.data),
  ).toEqual([false, true]);
});

it.each([
  [identityFile({ issuer: ISSUER }), 'either a "subject" or a "repository"'],
  [identityFile({ issuer: ISSUER, repository: REPOSITORY, branch: 'main' }), 'unknown member "branch"'],
  [{ path: 'root', data: instance.rootFile().data.replace('version=0.1', 'version=9') }, 'not a version'],
])('refuses a trust file that it does not understand: %#', async (file, cause) => {
  await expect(entriesIn(file)).rejects.toMatchObject({ code: 'bad-trust', message: expect.stringContaining(cause) });
});

it('lets no timestamp stand in for the attestation of an identity that the caller names', async () => {
  const swapped = toInputs({ 'a.bin': 'Changed', 'a.bin.sigstore': instance.tsa.responseFor('Changed') });
  const identities = [{ issuer: ISSUER, repository: REPOSITORY }];
  expect((await verify(swapped, { trust: [root], identities })).verdict).toBe('DENIED');
  expect((await verify(toInputs(files), { trust: [root], identities })).verdict).toBe('VERIFIED');
});

it('takes an identity from the command line', () => {
  const [rootPath, ...paths] = writeFiles(folderWith(), { root: instance.rootFile().data, ...files });
  const run = (...flags: string[]) => sealcheck(['verify', '--trust', rootPath, ...flags, ...paths]);
  expect(run('--identity-issuer', ISSUER, '--repository', REPOSITORY).status).toBe(0);
  expect(run('--identity-issuer', ISSUER, '--identity', WORKFLOW).status).toBe(0);
  expect(run()).toMatchObject({ status: 3, stdout: expect.stringContaining('--identity-issuer') });
  expect(run('--repository', REPOSITORY)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--identity-issuer'),
  });
});
