import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readTrustFile, sealRun, verify, verifyPaths } from '../../src/node/index.ts';
import { sourcesFor } from '../../src/node/sources.ts';
import { workspace } from './support.ts';

/** Runs A, B and C, each on the one before and under a key of its own. */
async function threeRuns() {
  const runs = [];
  for (const runId of ['A', 'B', 'C']) {
    const made = workspace();
    const parents: string[] = runs.slice(-1).map(({ run }) => run);
    runs.push({ ...made, ...(await sealRun(made.run, { key: made.key, runId, parents })), pem: made.signer.pem });
  }
  const [a, b, c] = runs;
  return { a: a!, b: b!, c: c!, trust: runs.flatMap(({ trust }) => trust), carried: join(c!.run, 'seal/parents') };
}

const lineageOf = ({ reports }: Awaited<ReturnType<typeof verify>>) =>
  reports[0]!.notChecked.filter(({ code }) => code === 'seal.lineage').map(({ message }) => message);

it('carries every ancestor’s seal and manifest, and follows them all', async () => {
  const { a, b, c, trust, carried } = await threeRuns();
  const names = [a, b].flatMap(({ sealId }) => [`${sealId}.manifest.json`, `${sealId}.svg`]);
  expect(readdirSync(carried)).toEqual(names.sort());
  const result = await verifyPaths([c.run], { trust, strict: true });
  expect(result.reports).toMatchObject([{ verdict: 'VERIFIED' }]);
  expect(result.reports[0]!.signers.map(({ role }) => role)).toEqual(['issuer', 'parent', 'parent']);
  expect(lineageOf(result).join()).not.toContain('no further');
  expect((await verifyPaths([c.run], { trust: trust.slice(1) })).verdict).toBe('PARTIAL');
});

it('is INVALID where a grandparent’s key is revoked', async () => {
  const { a, b, c } = await threeRuns();
  const [first, ...others] = (
    await Promise.all([a, b, c].map(({ pem }) => readTrustFile('key', Buffer.from(pem))))
  ).flat();
  const result = await verify(await sourcesFor([c.run]), { trust: [{ ...first!, revoked: true }, ...others] });
  expect(result.reports).toMatchObject([{ verdict: 'INVALID', summary: expect.stringContaining('revoked') }]);
});

it('is INVALID where a carried manifest is changed, and PARTIAL where a seal that it names is gone', async () => {
  const { a, b, c, trust, carried } = await threeRuns();
  for (const ending of ['svg', 'manifest.json']) rmSync(join(carried, `${a.sealId}.${ending}`));
  expect((await verifyPaths([c.run], { trust })).verdict).toBe('PARTIAL');
  writeFileSync(join(carried, `${b.sealId}.manifest.json`), '{"run_id":"B"}');
  expect((await verifyPaths([c.run], { trust })).verdict).toBe('INVALID');
});

it('keeps the verdict of a bundle that carries only its parent’s seal, and says where the lineage ends', async () => {
  const { b, c, trust, carried } = await threeRuns();
  for (const name of readdirSync(carried)) if (name !== `${b.sealId}.svg`) rmSync(join(carried, name));
  const result = await verifyPaths([c.run], { trust });
  expect(result.verdict).toBe('VERIFIED');
  expect(lineageOf(result).at(-1)).toMatch(`followed no further than the seal “${b.sealId}”`);
});
