import { spawnSync } from 'node:child_process';
import { readFileSync, readdirSync } from 'node:fs';
import { join, relative } from 'node:path';
import type { TestContext } from 'vitest';
import { folderWith } from '../support/folders.ts';
import { type Files, newKey, sha256, under } from '../support/seals.ts';

export const RUN: Files = { 'inputs/samples.csv': 'id,value\n1,0.5\n', 'results/summary.json': '{"score":0.9}' };

/** A folder `run`, with a key pair beside it. */
export function workspace(files: Files = RUN) {
  const signer = newKey();
  const secret = signer.pair.privateKey.export({ type: 'pkcs8', format: 'pem' }) as string;
  const cwd = folderWith({ ...under('run/', files), 'lab.key': secret, 'lab.pub': signer.pem });
  return { cwd, run: join(cwd, 'run'), key: join(cwd, 'lab.key'), trust: [join(cwd, 'lab.pub')], secret, signer };
}

/** Every entry below a folder, with each file's hash. */
export function snapshot(folder: string) {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true }).map((entry) => {
    const path = join(entry.parentPath, entry.name);
    return [relative(folder, path), entry.isFile() ? sha256(readFileSync(path)) : 'no file'];
  });
  return Object.fromEntries(entries) as Record<string, string>;
}

/** Skips the test where a system tool is missing. In CI that is a failure, so that no check drops out unseen. */
export function need(tool: string, { skip }: TestContext) {
  if (!spawnSync(tool, ['--version']).error) return;
  if (process.env.CI === 'true') throw new Error(`${tool} is not installed, and CI must run this test`);
  skip(`${tool} is not installed`);
}

export function openssl(cwd: string, line: string) {
  const { status, stdout, stderr } = spawnSync('openssl', line.split(' '), { cwd, encoding: 'utf8' });
  if (status !== 0) throw new Error(`openssl ${line}: ${stderr}`);
  return stdout;
}
