// What a report shows of a run: its manifest, and its lineage.
import { expect, it } from 'vitest';
import { layOut } from '../../src/app/result/exhibits/lanes.ts';
import { printResult } from '../../src/node/cli/print.ts';
import { type Result, verify } from '../../src/node/library.ts';
import { type Files, newKey, sealRun, sealedLineage, toInputs } from '../support/seals.ts';

const key = newKey();
const check = (files: Files) => verify(toInputs(files), { trust: key.trust });
const manifestIn = ({ reports }: Result) =>
  reports[0].exhibits.flatMap((exhibit) =>
    exhibit.kind === 'fields' && exhibit.title.includes('manifest') ? exhibit.fields : [],
  );

it('shows a manifest only once its hash matches', async () => {
  const { files } = await sealRun(key, { members: { container: { image: 'lab/a:1' }, pipeline: 'calls', cpus: 4 } });
  const result = await check(files);
  expect(manifestIn(result)).toEqual([
    { label: 'pipeline', value: 'calls' },
    { label: 'cpus', value: '4' },
    { label: 'container.image', value: 'lab/a:1' },
  ]);
  expect(printResult(result, false)).toContain('container.image: lab/a:1');
  expect(manifestIn(await check({ ...files, 'run_manifest.json': '{"run_id":"run-1","pipeline":"other"}' }))).toEqual(
    [],
  );
});

it('keeps a manifest’s text inert and bounded', async () => {
  const many = Object.fromEntries(
    Array.from({ length: 5000 }, (_, index) => [`${index}`.padEnd(500, 'k'), 'v'.repeat(500)]),
  );
  const fields = manifestIn(
    await check((await sealRun(key, { members: { note: '\x1b[2J\u202e\nVERIFIED', many } })).files),
  );
  expect(fields[0].value).toBe('\\u001b[2J\\u202e\\u000aVERIFIED');
  expect(JSON.stringify(fields).length).toBeLessThan(50_000);
  expect(fields.at(-1)?.value).toContain('4,901 more');
});

it('gives each run of a lineage once, below all that build on it, with its signer and verdict', async () => {
  const result = await check(await sealedLineage(key, newKey()));
  const { runs } = result.reports[0].exhibits.find((exhibit) => exhibit.kind === 'lineage')!;
  expect(runs.map(({ name, verdict, signer }) => [name, verdict, signer])).toEqual([
    ['report', 'PARTIAL', 'lab.pem'],
    ['alignment', 'VERIFIED', 'lab.pem'],
    ['quality-control', 'UNVERIFIED', undefined],
    ['raw-reads', 'VERIFIED', 'lab.pem'],
    [undefined, undefined, undefined],
  ]);
  expect(printResult(result, false)).toContain('VERIFIED   “alignment”, sealed by “lab.pem”, builds on “raw-reads”');
  expect(layOut(runs)).toEqual([
    { lane: 0, arriving: [], leaving: [0, 1], passing: [] },
    { lane: 0, arriving: [0], leaving: [0], passing: [1] },
    { lane: 1, arriving: [1], leaving: [1, 2], passing: [0] },
    { lane: 0, arriving: [0, 1], leaving: [], passing: [2] },
    { lane: 2, arriving: [2], leaving: [], passing: [] },
  ]);
});
