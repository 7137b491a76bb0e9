// Through the built library, since large files are hashed on threads that load built code.
import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { verify, verifyPaths } from '../../dist/lib/node/index.js';
import { sourcesFor } from '../../dist/lib/node/sources.js';
import { folderWith } from '../support/folders.ts';
import { newKey, sealRun, under } from '../support/seals.ts';

const key = newKey();
const outputs = Object.fromEntries([1, 2, 3].map((fill) => [`${fill}.bin`, Buffer.alloc(34e6, fill)]));
const { files } = await sealRun(key, { outputs });

function workspace() {
  const folder = folderWith({ 'lab.pem': key.pem, ...under('run/', files) });
  return { run: join(folder, 'run'), trust: [join(folder, 'lab.pem')] };
}

it('gives each large file its own hash, with progress', async () => {
  const { run, trust } = workspace();
  writeFileSync(join(run, 'results/2.bin'), Buffer.concat([outputs['2.bin'].subarray(1), Buffer.of(0)]));
  const seen = new Set<number>();
  const { reports } = await verifyPaths([run], {
    trust,
    onProgress: ({ done, total }) => seen.add(Math.round((10 * done) / total)),
  });
  expect(reports[0].coverage.filter(({ role }) => role === 'output').map(({ status }) => status)).toEqual([
    'match',
    'differs',
    'match',
  ]);
  expect(seen.size).toBeGreaterThan(4);
});

it('stops part of the way through when told', async () => {
  const { run, trust } = workspace();
  const stop = new AbortController();
  const checking = verifyPaths([run], {
    trust,
    signal: stop.signal,
    onProgress: ({ done }) => done > 1e7 && stop.abort(),
  });
  await expect(checking).rejects.toMatchObject({ name: 'AbortError' });
});

it.each(['1.bin', '../run_manifest.json'])('gives no verdict where %s grows during the check', async (name) => {
  const { run } = workspace();
  const sources = await sourcesFor([run]);
  appendFileSync(join(run, 'results', name), ' ');
  await expect(verify(sources, { trust: key.trust })).rejects.toMatchObject({ code: 'unreadable' });
});
