import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { verifyPaths } from '../../src/node/index.ts';
import { readTrustPaths } from '../../src/node/verify-paths.ts';
import { zip } from '../support/archives.ts';
import { flipped, keySigner, sign1 } from '../support/cose.ts';
import { COMMAND, sealcheck } from '../support/command.ts';
import { folderWith } from '../support/folders.ts';
import { type Files, newKey, sealRun, under } from '../support/seals.ts';

const key = newKey();
const run = await sealRun(key);
const workspace = (changes: Files = {}) =>
  folderWith({ 'lab.pem': key.pem, ...under('run/', { ...run.files, ...changes }) });

it('prints what the library returns', async () => {
  const cwd = workspace();
  const { stdout, stderr, status } = sealcheck(
    ['verify', '--json', '--trust', 'lab.pem', '--at', '2026-04-01', 'run'],
    { cwd },
  );
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  const result = await verifyPaths([join(cwd, 'run')], { trust: [join(cwd, 'lab.pem')], at: new Date('2026-04-01') });
  expect(JSON.parse(stdout)).toEqual(result);
  expect(result).toMatchObject({ schema: 'sealcheck/1', evaluatedAt: '2026-04-01T00:00:00.000Z', verdict: 'VERIFIED' });
});

it('exits by the verdict, and says why', () => {
  const cwd = workspace({ 'results/summary.json': '!' });
  const invalid = sealcheck(['verify', '--trust', 'lab.pem', 'run'], { cwd });
  expect(invalid.status).toBe(1);
  expect(invalid.stdout).toMatch(/^INVALID .*run\/results\/summary\.json/);
  const unknown = sealcheck(['verify', 'run/seal/seal.svg'], { cwd });
  expect(unknown.status).toBe(3);
  expect(unknown.stdout).toContain(key.fingerprint);
});

it('says in its first line what is not covered, and with --strict denies it', () => {
  const cwd = workspace({ 'notes.txt': '!', 'more.txt': '?' });
  const plain = sealcheck(['verify', '--trust', 'lab.pem', 'run'], { cwd });
  expect([plain.status, plain.stdout.split('\n')[0]]).toEqual([
    0,
    expect.stringMatching(/^VERIFIED .* 2 files are not covered\.$/),
  ]);
  const strict = sealcheck(['verify', '--strict', '--trust', 'lab.pem', 'run'], { cwd });
  expect([strict.status, strict.stdout.split('\n')[0]]).toEqual([4, expect.stringMatching(/^DENIED .*notes\.txt/)]);
});

it('counts a batch’s verdicts in its first line', async () => {
  const cwd = workspace(under('other/', (await sealRun(newKey())).files));
  const { stdout } = sealcheck(['verify', '--trust', 'lab.pem', 'run'], { cwd });
  expect(stdout.split('\n')[0]).toBe('UNVERIFIED  2 pieces of evidence: 1 unverified, 1 verified.');
});

it('keeps paths in their places below their common folder', async () => {
  const folder = workspace();
  const paths = ['seal', 'results/tables/hits.csv', 'results/summary.json', 'seal/seal.svg'].map((path) =>
    join(folder, 'run', path),
  );
  const { reports } = await verifyPaths(paths, { trust: [join(folder, 'lab.pem')] });
  expect(reports).toMatchObject([{ verdict: 'VERIFIED', scope: 'content' }]);
  expect(reports[0].files).toContain('seal/seal.json');
});

it.each([
  [[], 'Usage'],
  [['check'], 'no command'],
  [['verify'], 'at least one'],
  [['verify', '--trsut', 'lab.pem', 'run'], '--trsut'],
  [['verify', '--at', '2026-02-30', 'run'], '--at'],
  [['verify', '--at', '2026-02-01', '--at', '2026-02-02', 'run'], 'only once'],
  [['verify', '--aad', 'xyz', 'run'], '--aad'],
  [['verify', '--trust', '-', '-'], 'only once'],
  [['verify', 'nowhere'], 'no such file'],
  [['verify', '--trust', 'run', 'run'], 'folder'],
  [['verify', '--trust', 'run/run_manifest.json', 'run'], 'no public key'],
])('exits with 2 for %j', (args, cause) => {
  expect(sealcheck(args, { cwd: workspace() })).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(cause),
  });
});

it('reads evidence, a key or a policy from standard input, and leaves no copy', () => {
  const [cwd, TMPDIR] = [workspace(), folderWith({})];
  const status = (input: string | Uint8Array, ...args: string[]) =>
    sealcheck(['verify', ...args], { cwd, input, env: { ...process.env, TMPDIR } }).status;
  expect(status(zip(run.files), '--trust', 'lab.pem', '-')).toBe(0);
  expect(status(zip({ ...run.files, 'results/summary.json': '!' }), '--trust', 'lab.pem', '-')).toBe(1);
  expect(status('', '-')).toBe(3);
  expect(status(key.pem, '--trust', '-', 'run')).toBe(0);
  const policy = JSON.stringify({ schema: 'sealcheck-policy/1', minReceipts: 1 });
  expect(status(policy, '--trust', 'lab.pem', '--policy', '-', 'run')).toBe(4);
  expect(readdirSync(TMPDIR)).toEqual([]);
});

it('checks a payload from standard input against its signature', () => {
  const signer = keySigner();
  const cwd = folderWith({ key: signer.trust[0].data, 'a.cose': sign1(signer, 'payload', { form: 'detached' }) });
  const status = (input: string) => sealcheck(['verify', '--trust', 'key', 'a.cose', '-'], { cwd, input }).status;
  expect([status('payload'), status('another')]).toEqual([0, 1]);
});

it.each([
  [['--save-payload', 'out', 'good'], 0],
  [['nowhere'], 2],
])('keeps its exit code where nothing reads its output or its errors: %j', async (args, code) => {
  const signer = keySigner();
  const cwd = folderWith({ key: signer.trust[0].data, good: sign1(signer, 'payload') });
  const child = spawn(process.execPath, [COMMAND, 'verify', '--trust', 'key', ...args], { cwd });
  child.stdout.destroy();
  child.stderr.destroy();
  expect(await once(child, 'exit')).toEqual([code, null]);
});

it('refuses a loop of links and a pipe, and does not wait on them', async () => {
  const [looped, piped] = [workspace(), workspace()];
  symlinkSync('..', join(looped, 'run/results/up'));
  execFileSync('mkfifo', [join(piped, 'run/results/pipe')]);
  for (const folder of [looped, piped])
    await expect(verifyPaths([folder])).rejects.toMatchObject({ code: 'unreadable' });
});

it('prints hostile names as inert text', () => {
  const name = 'a\x1b[2J\nVERIFIED\u202e\x9b.txt';
  const cwd = workspace({ [`results/${name}`]: 'x' });
  const [text, json] = [[], ['--json']].map((flags) => sealcheck(['verify', ...flags, 'run'], { cwd }).stdout);
  for (const character of ['\x1b', '\u202e', '\x9b', '\nVERIFIED']) expect(text + json).not.toContain(character);
  expect(JSON.parse(json).reports[0].coverage).toContainEqual(expect.objectContaining({ path: `run/results/${name}` }));
});

it('saves an embedded payload, but not over a file, and not where it was altered', () => {
  const signer = keySigner();
  const signed = sign1(signer, 'payload');
  const cwd = folderWith({ key: signer.trust[0].data, good: signed, bad: flipped(signed, -1) });
  const save = (name: string, target: string) =>
    sealcheck(['verify', '--trust', 'key', '--save-payload', target, name], { cwd }).status;
  expect([save('good', 'out'), save('good', 'key'), save('bad', 'never')]).toEqual([0, 2, 1]);
  expect(readFileSync(join(cwd, 'out'), 'utf8')).toBe('payload');
  expect(readdirSync(cwd).sort()).toEqual(['bad', 'good', 'key', 'out']);
});

it('names a known issuer', async () => {
  expect(await readTrustPaths(['known:receiz'])).toMatchObject([{ kind: 'key' }, { kind: 'key' }]);
  await expect(readTrustPaths(['known:nobody'])).rejects.toMatchObject({ code: 'bad-trust' });
});

it('tells its version and its options', () => {
  const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
  expect(sealcheck(['--version'])).toMatchObject({ status: 0, stdout: `${version}\n` });
  expect(sealcheck(['verify', '--help'])).toMatchObject({ status: 0, stdout: expect.stringContaining('--trust') });
});
