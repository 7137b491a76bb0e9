// The files in fixtures/ are as the last release wrote them, under keys that were then discarded. Never change them.
import { cpSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { writeTrustExport } from '../../src/engine/trust/export.ts';
import { generateKeyFiles, readTrustFile, sealRun, verifyPaths } from '../../src/node/index.ts';
import { folderWith } from '../support/folders.ts';
import { writeFiles } from '../support/write-files.ts';
import { VERDICTS } from './verdicts.ts';

const fixture = (name: string) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));
const trust = [fixture('trust.json')];

/** The path of each member in a JSON value, at any depth. */
function membersOf(value: unknown, path = ''): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => membersOf(item, path));
  if (typeof value !== 'object' || value === null) return [path];
  return Object.entries(value).flatMap(([name, member]) => membersOf(member, `${path}.${name}`));
}

it('opens a trust export whole, and writes it again as it was', async () => {
  const exported = readFileSync(fixture('trust.json'));
  const entries = await readTrustFile('trust.json', exported);
  expect(JSON.parse(writeTrustExport(entries))).toEqual(JSON.parse(exported.toString()));
});

it.each(Object.entries(VERDICTS))('judges %s by that export’s keys and limits', async (name, [verdict, code]) => {
  const result = await verifyPaths([fixture(`evidence/${name}`)], { trust });
  expect(result).toMatchObject({
    verdict,
    reports: [{ checks: expect.arrayContaining([expect.objectContaining({ code })]) }],
  });
});

it('verifies a bundle under its key file, with every member that the result had', async () => {
  const result = await verifyPaths([fixture('bundle')], { trust: [fixture('lab.pub')] });
  expect(result).toMatchObject({ schema: 'sealcheck/1', verdict: 'VERIFIED', reports: [{ scope: 'content' }] });
  const released = JSON.parse(readFileSync(fixture('result.json'), 'utf8'));
  expect(membersOf(result)).toEqual(expect.arrayContaining(membersOf(released)));
});

it('applies a policy', async () => {
  const under = (name: string) => verifyPaths([fixture(name)], { trust, policy: fixture('policy.json') });
  expect((await under('bundle')).verdict).toBe('VERIFIED');
  expect((await under('bundle/seal/seal.png')).verdict).toBe('DENIED');
});

it('opens a pre-seal, holds the run to it, and seals it on top of the bundle', async () => {
  const folder = folderWith();
  const run = join(folder, 'run');
  cpSync(fixture('started'), run, { recursive: true });
  expect((await verifyPaths([run])).verdict).toBe('PENDING');

  mkdirSync(join(run, 'results'));
  const { privateKeyPath: key, publicKeyPath } = await generateKeyFiles(join(folder, 'new'));
  writeFiles(run, { 'inputs/a.txt': 'changed' });
  await expect(sealRun(run, { key })).rejects.toMatchObject({ code: 'inputs-changed' });
  cpSync(fixture('started'), run, { recursive: true });
  expect(await sealRun(run, { key, parents: [fixture('bundle')] })).toMatchObject({ runId: 'started', inputs: 1 });
  expect((await verifyPaths([run], { trust: [...trust, publicKeyPath] })).verdict).toBe('VERIFIED');
});
