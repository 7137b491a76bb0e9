import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sealRun, startRun, verifyPaths } from '../../src/node/index.ts';
import { sealcheck } from '../support/command.ts';
import { snapshot, workspace } from './support.ts';

/** The renames of a started run: the list of inputs, the manifest, the pre-seal and the seal folder. */
const STEPS = [1, 2, 3, 4];

async function interrupted(fault: string) {
  const space = workspace();
  await startRun(space.run);
  const before = snapshot(space.run);
  const env = { ...process.env, FAULT: fault, NODE_OPTIONS: `--import=${new URL('fault.mjs', import.meta.url)}` };
  return { ...space, before, ended: sealcheck(['seal', 'run', '--key', 'lab.key'], { cwd: space.cwd, env }) };
}

test.for(STEPS)('a full disk at step %i leaves the folder as it was', async (step) => {
  const { run, before, ended } = await interrupted(`ENOSPC ${step}`);
  expect(ended.status).toBe(2);
  expect(snapshot(run)).toEqual(before);
});

test.for(STEPS)('a kill at step %i leaves no seal, and the next call still knows the start', async (step) => {
  const { run, key, trust, ended } = await interrupted(`SIGKILL ${step}`);
  expect(ended.signal).toBe('SIGKILL');
  expect(existsSync(join(run, 'seal')) ? readdirSync(join(run, 'seal')) : ['preseal.json']).toEqual(['preseal.json']);

  const input = join(run, 'inputs/samples.csv');
  const original = readFileSync(input);
  writeFileSync(input, 'changed');
  await expect(sealRun(run, { key })).rejects.toMatchObject({ code: 'inputs-changed' });
  writeFileSync(input, original);
  await sealRun(run, { key });
  expect(readdirSync(run).sort()).toEqual(['inputs', 'results', 'run_manifest.json', 'seal']);
  expect((await verifyPaths([run], { trust })).verdict).toBe('VERIFIED');
});

test('Ctrl-C in the middle of the write lets it finish', async () => {
  const { run, trust } = await interrupted('SIGINT 3');
  expect(readdirSync(run).sort()).toEqual(['inputs', 'results', 'run_manifest.json', 'seal']);
  expect((await verifyPaths([run], { trust })).verdict).toBe('VERIFIED');
});

test('an aborted call writes nothing', async () => {
  const { run, key } = workspace();
  const before = snapshot(run);
  const stop = new AbortController();
  const sealing = sealRun(run, {
    key,
    signal: stop.signal,
    onProgress: ({ done, total }) => done > total / 2 && stop.abort(),
  });
  await expect(sealing).rejects.toMatchObject({ name: 'AbortError' });
  expect(snapshot(run)).toEqual(before);
});

test('of two calls at once, one seals the run and the other is refused', async () => {
  const { run, key, trust } = workspace();
  await startRun(run);
  const outcomes = await Promise.allSettled([sealRun(run, { key }), sealRun(run, { key })]);
  expect(outcomes.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
  expect(readdirSync(run).sort()).toEqual(['inputs', 'results', 'run_manifest.json', 'seal']);
  expect((await verifyPaths([run], { trust })).verdict).toBe('VERIFIED');
});
