import { spawnSync } from 'node:child_process';
import { verifyPaths } from '../../dist/lib/node/index.js';
import { COMMAND } from '../support/command.ts';

export interface Measure {
  ms: number;
  /** The peak of resident memory. */
  megabytes?: number;
  longestTaskMs?: number;
}

export async function timed(work: () => unknown): Promise<Measure> {
  const start = performance.now();
  await work();
  return { ms: performance.now() - start };
}

/** Runs the contenders in turn, several times, and gives each one's run of median time. */
export async function race(turns: number, ...contenders: (() => Promise<Measure>)[]) {
  const runs = contenders.map((): Measure[] => []);
  for (let turn = 0; turn < turns; turn++) {
    for (const [index, contender] of contenders.entries()) runs[index].push(await contender());
  }
  return runs.map((measures) => measures.sort((a, b) => a.ms - b.ms)[turns >> 1]);
}

export function print(work: string, ours: Measure, peer: string, theirs: Measure) {
  const memory = ours.megabytes === undefined ? '' : `; ${ours.megabytes.toFixed(0)} MB`;
  const task =
    ours.longestTaskMs === undefined
      ? ''
      : `; longest page task ${ours.longestTaskMs ? `${ours.longestTaskMs} ms` : 'under 50 ms'}`;
  const ratio = (ours.ms / theirs.ms).toFixed(2);
  console.log(
    `  ${work}: ${ratio} × the time of ${peer} (${ours.ms.toFixed(0)} ms to ${theirs.ms.toFixed(0)} ms)${memory}${task}`,
  );
}

const REPORT_MEMORY = 'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';

/** The whole command, start-up included. It must say VERIFIED. */
export async function byCommand(path: string, trust: string): Promise<Measure> {
  const args = ['--import', REPORT_MEMORY, COMMAND, 'verify', '--trust', trust, path];
  // Through a shell, because on Linux a process starts with its parent's size as its peak.
  const shell = ['-c', '"$@"; exit $?', 'sh', process.execPath, ...args];
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync('sh', shell, { encoding: 'utf8', maxBuffer: 1 << 30 });
  if (status !== 0) throw new Error(stdout + stderr);
  return { ms: performance.now() - start, megabytes: (Number(stderr.trim().split('\n').at(-1)) * 1024) / 1e6 };
}

export const median = (measures: Measure[]) => measures.toSorted((a, b) => a.ms - b.ms)[measures.length >> 1];

/** In this process, whose code is already loaded. It must say VERIFIED. */
export const byLibrary = (path: string, ...trust: string[]) =>
  timed(async () => {
    const { verdict } = await verifyPaths([path], { trust });
    if (verdict !== 'VERIFIED') throw new Error(`${path} is ${verdict}`);
  });
