// Folders called inputs/ or results/ that hold seals: a run's own, or someone's collection of bundles.
import { describe, expect, it } from 'vitest';
import { verify } from '../../src/node/library.ts';
import { zip } from '../support/archives.ts';
import { codes } from '../support/results.ts';
import { type Files, newKey, sealRun, toInputs, under, without } from '../support/seals.ts';

const key = newKey();
const run = await sealRun(key);
const [first, second] = [
  await sealRun(key, { runId: 'first', outputs: { 'a.txt': 'a' } }),
  await sealRun(key, { runId: 'second', outputs: { 'b.txt': 'b' } }),
];
const stranger = await sealRun(newKey(), { runId: 'stranger' });
const check = (files: Files) => verify(toInputs(files), { trust: key.trust });
const outcomes = async (files: Files) =>
  (await check(files)).reports.map(({ claims, verdict, scope }) => `${claims.run_id} ${verdict} ${scope}`).sort();

describe.each(['seal.svg', 'cover.svg'])('beside a loose %s', (name) => {
  it.each<[string, Files]>([
    ['folders', { ...under('a/', first.files), 'a/report.txt': 'text', ...under('b/', second.files) }],
    ['archives', { 'a.zip': zip(first.files), 'b.zip': zip(under('b/', second.files)) }],
  ])('bundles kept in results/ as %s are each checked', async (_, bundles) => {
    expect(await outcomes({ [name]: run.svg, ...under('results/', bundles) })).toEqual([
      'first VERIFIED content',
      'run-1 VERIFIED seal',
      'second VERIFIED content',
    ]);
  });

  it('an altered bundle in such a folder is INVALID', async () => {
    const altered = under('results/a/', { ...first.files, 'results/a.txt': '!' });
    expect(await outcomes({ [name]: run.svg, ...altered })).toEqual(['first INVALID content', 'run-1 VERIFIED seal']);
  });

  it.each<[string, Files]>([
    ['a seal', { 'earlier.svg': stranger.svg }],
    ['a bundle', under('earlier/', stranger.files)],
    ['a packed bundle', { 'earlier.zip': zip(stranger.files) }],
    ['a manifest', { 'step/run_manifest.json': '{"run_id":"step"}' }],
    ['a broken archive', { 'a.zip': zip(stranger.files).subarray(0, 40) }],
  ])('outputs and inputs with %s among them are known by their hash', async (_, held) => {
    const content = { ...held, 'summary.json': '{}' };
    const { svg, files } = await sealRun(key, { inputs: content, outputs: content });
    const drop = { [name]: svg, ...without(files, /^(seal|run_manifest)/) };
    const { reports } = await check(drop);
    expect(reports).toMatchObject([{ verdict: 'VERIFIED', scope: 'content' }]);
    expect(reports[0].coverage.map(({ status }) => status)).toEqual(
      Array(2 * Object.keys(content).length).fill('match'),
    );
    expect((await check({ ...drop, 'results/summary.json': '!' })).verdict).not.toBe('VERIFIED');
  });

  it.each<[string, Files]>([
    ['a copy of its seal', { 'copy.svg': run.svg }],
    ['its seal folder', without(run.files, /^(?!seal)/)],
    ['another genuine seal', { 'seal.svg': first.svg }],
    ['another genuine bundle', { 'a.zip': zip(first.files) }],
  ])('altered outputs do not escape with %s put among them', async (_, added) => {
    const result = await check({ [name]: run.svg, ...under('results/', { 'summary.json': '!', ...added }) });
    expect(result.verdict).not.toBe('VERIFIED');
    const objections = (['fail', 'unverified', 'missing'] as const).flatMap((status) => codes(result, status));
    expect(['seal.outputs', 'seal.absent']).toContain(objections[0]);
  });

  it('an altered input beside its list does not escape because an earlier bundle is among the inputs', async () => {
    const { svg, files } = await sealRun(key, { inputs: { ...under('earlier/', first.files), 'a.csv': 'a' } });
    const drop = { [name]: svg, ...without(files, /^(seal|run_manifest)/), 'inputs/a.csv': '!' };
    expect(codes(await check(drop), 'fail')).toEqual(['seal.inputs']);
  });
});

it('inputs beside a loose seal.svg that hold a bundle and differ from the sealed set are PARTIAL', async () => {
  const inputs = { ...under('earlier/', first.files), 'a.csv': 'a' };
  const { svg } = await sealRun(key, { inputs });
  const result = await check({ 'seal.svg': svg, ...under('inputs/', { ...inputs, 'a.csv': '!' }) });
  expect(result.verdict).toBe('PARTIAL');
  expect(codes(result, 'missing')).toEqual(['seal.inputs']);
});

it('a bundle’s files side by side in a folder called inputs/ are still a bundle', async () => {
  const flat = Object.entries(first.files).map(([path, data]) => [path.replace(/^(.*\/)?/, 'inputs/'), data]);
  expect(await outcomes(Object.fromEntries(flat))).toEqual(['first VERIFIED content']);
});

it('a collection with a note in it is VERIFIED alone, and with a picture of one of its seals', async () => {
  const collection = under('results/', { ...under('a/', first.files), 'README.txt': 'text' });
  expect(await outcomes(collection)).toEqual(['first VERIFIED content']);
  expect(await outcomes({ ...collection, 'seal.svg': first.svg })).toEqual(['first VERIFIED content']);
});

it('a bundle’s own results/ is never taken for a collection', async () => {
  const result = await check({ ...run.files, ...under('results/a/', first.files) });
  expect(codes(result, 'fail')).toEqual(['seal.unlisted-outputs']);
});
