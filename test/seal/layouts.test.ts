// Related runs, brought together in the ways that people bring them.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { verify } from '../../src/node/library.ts';
import { tarGz, zip } from '../support/archives.ts';
import { seeded } from '../support/property.ts';
import { type Files, newKey, sealRun, toInputs, under, without } from '../support/seals.ts';

const key = newKey();
const inputs = { 'samples.csv': 'samples' };
const outputsOf = (name: string) => ({ 'summary.json': `["${name}"]`, 'tables/hits.csv': name });
const first = await sealRun(key, { runId: 'first', inputs, outputs: outputsOf('first') });
const RUNS = [
  first,
  await sealRun(key, { runId: 'sibling', inputs, outputs: outputsOf('sibling') }),
  await sealRun(key, { runId: 'repeat', inputs, outputs: outputsOf('first') }),
  await sealRun(key, { runId: 'child', inputs: { ...inputs, ...outputsOf('first') }, outputs: outputsOf('child') }),
  await sealRun(key, {
    runId: 'holder',
    inputs: { ...inputs, ...under('first/', first.files) },
    outputs: outputsOf('holder'),
  }),
];

const renamed = (files: Files, rename: (path: string) => string): Files =>
  Object.fromEntries(Object.entries(files).map(([path, data]) => [rename(path), data]));
const WITHHELD = /^inputs\/(?!input_hashes)/;

const LAYOUTS: Record<string, (files: Files) => Files> = {
  whole: (files) => files,
  'with litter and a report': (files) => ({ ...files, 'results/.DS_Store': 'x', 'report.svg': files['seal/seal.svg'] }),
  'in capitals': (files) => renamed(files, (path) => path.replace(/^\w+\//, (folder) => folder.toUpperCase())),
  'seal folder renamed': (files) => renamed(files, (path) => path.replace(/^seal\//, 'seal (1)/')),
  'results renamed': (files) => renamed(files, (path) => path.replace(/^results\//, 'out/')),
  flat: (files) => renamed(without(files, /^inputs\/first/), (path) => path.replace(/.*\//, '')),
  'inputs withheld': (files) => without(files, WITHHELD),
  'inputs apart': (files) => ({ ...under('a/', without(files, WITHHELD)), ...under('b/', without(files, /^(?!inp)/)) }),
  'picture alone': (files) => ({ 'cover.svg': files['seal/seal.svg'] }),
  'picture and run': (files) => ({ 'cover.svg': files['seal/seal.svg'], ...under('run/', without(files, /^seal/)) }),
  'picture and folders': (files) => ({ 'seal.svg': files['seal/seal.svg'], ...without(files, /^(seal|run)/) }),
  'run twice': (files) => ({ ...under('a/', files), ...under('b/', without(files, /^seal/)) }),
};

const WRAPPINGS: Record<string, (name: string, files: Files) => Files> = {
  folder: (name, files) => under(`${name}/`, files),
  collection: (name, files) => under(`results/${name}/`, files),
  zip: (name, files) => ({ [`${name}.zip`]: zip(files) }),
  'tar.gz': (name, files) => ({ [`${name}.tar.gz`]: tarGz(under(`${name}/`, files)) }),
};

const brought = fc.record({
  run: fc.nat(RUNS.length - 1),
  layout: fc.constantFrom(...Object.keys(LAYOUTS)),
  wrapping: fc.constantFrom(...Object.keys(WRAPPINGS)),
});
const drops = fc.uniqueArray(brought, { minLength: 1, maxLength: 2, selector: ({ run }) => run });

function check(drop: { run: number; layout: string; wrapping: string }[], changesToFirst: Files = {}) {
  const parts = drop.map(({ run, layout, wrapping }, index) => {
    const { record, files } = RUNS[run];
    return WRAPPINGS[wrapping](record.run_id, LAYOUTS[layout]({ ...files, ...(index === 0 && changesToFirst) }));
  });
  return verify(parts.flatMap(toInputs), { trust: key.trust });
}

it('never calls honest runs INVALID', async () => {
  await fc.assert(
    fc.asyncProperty(drops, async (drop) => {
      expect((await check(drop)).verdict).not.toBe('INVALID');
    }),
    seeded(20),
  );
});

it('is VERIFIED with an altered file only where it names that file as not covered', async () => {
  const paths = fc.constantFrom('results/summary.json', 'inputs/samples.csv', 'run_manifest.json');
  await fc.assert(
    fc.asyncProperty(drops, paths, async (drop, path) => {
      const changes = { [path]: 'altered' };
      fc.pre(Object.values(LAYOUTS[drop[0].layout]({ ...RUNS[drop[0].run].files, ...changes })).includes('altered'));
      const { verdict, reports } = await check(drop, changes);
      const name = path.replace(/.*\//, '');
      const isNamed = reports[0].coverage.some((file) => file.status === 'not-covered' && file.path.endsWith(name));
      expect(verdict !== 'VERIFIED' || isNamed).toBe(true);
    }),
    seeded(20),
  );
});
