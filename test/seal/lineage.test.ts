import { randomUUID } from 'node:crypto';
import { expect, it } from 'vitest';
import { verify } from '../../src/node/library.ts';
import { codes, verdicts } from '../support/results.ts';
import { type Files, newKey, sealRun, toInputs, under, withPart } from '../support/seals.ts';

const [key, upstream] = [newKey(), newKey()];
const parent = await sealRun(upstream, { runId: 'parent' });
const child = await sealRun(key, { runId: 'child', parents: [parent.record.seal_id] });
const place = `seal/parents/${parent.record.seal_id}.svg`;
const check = (files: Files, trust = [...key.trust, ...upstream.trust]) => verify(toInputs(files), { trust });

it.each<[string, Files, string]>([
  ['is genuine', { [place]: parent.svg }, 'VERIFIED'],
  ['is absent', {}, 'PARTIAL'],
  ['has another seal’s ring', { [place]: withPart(parent.svg, 'ring', child.svg) }, 'INVALID'],
  ['is empty', { [place]: '' }, 'INVALID'],
  ['is cut off', { [place]: parent.svg.slice(0, 100) }, 'INVALID'],
])('judges a child whose parent %s', async (_, files, verdict) => {
  expect(verdicts(await check({ ...child.files, ...files }))).toEqual([verdict]);
});

it('does not take another genuine seal for the parent', async () => {
  const { svg } = await sealRun(upstream);
  expect((await check({ ...child.files, [place]: svg })).verdict).toBe('PARTIAL');
});

it('is PARTIAL under an untrusted parent, and offers that key', async () => {
  const { reports } = await check({ ...child.files, [place]: parent.svg }, key.trust);
  expect(reports).toMatchObject([{ verdict: 'PARTIAL' }]);
  expect(reports[0].signers[1]).toMatchObject({ role: 'parent', offer: { fingerprint: upstream.fingerprint } });
});

it('takes the parent’s whole bundle, and fails with it', async () => {
  const both = { ...under('child/', child.files), ...under('parent/', parent.files) };
  expect(verdicts(await check(both))).toEqual(['VERIFIED', 'VERIFIED']);
  expect(verdicts(await check({ ...both, 'parent/results/summary.json': '!' }))).toEqual(['INVALID', 'INVALID']);
});

it('lets no two seals vouch for one another', async () => {
  const [a, b] = [randomUUID(), randomUUID()];
  const first = await sealRun(key, { sealId: a, parents: [b] });
  const second = await sealRun(key, { sealId: b, parents: [a] });
  const result = await check({ ...under('a/', first.files), ...under('b/', second.files) });
  expect(verdicts(result)).toEqual(['PARTIAL', 'PARTIAL']);
  expect(codes(result, 'missing')).toEqual(['seal.lineage', 'seal.lineage']);
});
