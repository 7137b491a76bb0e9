import { expect, it, vi } from 'vitest';
import { sourcesFor } from '../../src/node/sources.ts';
import { folderWith } from '../support/folders.ts';

// Ids as NTFS gives them: neighbours, and too large for a `number` to tell apart.
vi.mock('node:fs', async (original) => {
  const fs = await original<typeof import('node:fs')>();
  const stat = (path: string, ...rest: unknown[]) => {
    const done = rest.pop() as (error: null, stats: unknown) => void;
    const stats = fs.statSync(path, rest[0] as never);
    const id = 2n ** 62n + BigInt(path.length);
    done(null, Object.assign(stats, { ino: typeof stats.ino === 'bigint' ? id : Number(id) }));
  };
  return { ...fs, default: { ...fs, stat } };
});

it('does not take nested folders with large ids for a loop', async () => {
  const sources = await sourcesFor([`${folderWith({ 'run/results/a': 'abc' })}/run`]);
  expect(sources).toMatchObject([{ path: 'run/results/a', size: 3 }]);
});
