import { mkdirSync, readFileSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { type SealOptions, type SealingErrorCode, sealRun, startRun, verifyPaths } from '../../src/node/index.ts';
import { sealcheck } from '../support/command.ts';
import { folderWith } from '../support/folders.ts';
import { type Files, newKey } from '../support/seals.ts';
import { RUN, snapshot, workspace } from './support.ts';

const SEAL_FOLDER = [
  'VERIFY.md',
  'output_hashes.json',
  'public_key.pem',
  'seal.json',
  'seal.png',
  'seal.sig',
  'seal.svg',
];

async function expectRefusal(
  space: ReturnType<typeof workspace>,
  code: SealingErrorCode,
  named: string,
  options: Partial<SealOptions> = {},
) {
  const before = snapshot(space.cwd);
  await expect(sealRun(space.run, { key: space.key, ...options })).rejects.toMatchObject({
    code,
    message: expect.stringContaining(named),
  });
  expect(snapshot(space.cwd)).toEqual(before);
}

test('the command writes the whole bundle, and says what it left out', async () => {
  const { cwd, run, trust, signer } = workspace({ ...RUN, 'report.txt': 'text', 'results/.DS_Store': 'x' });
  const before = snapshot(run);
  const { status, stdout } = sealcheck(['seal', 'run', '--key', 'lab.key', '--json'], { cwd });
  expect(status).toBe(0);
  const { verdict, reports } = await verifyPaths([run], { trust });
  expect(verdict).toBe('VERIFIED');
  expect(JSON.parse(stdout)).toEqual({
    runId: 'run',
    sealId: reports[0]?.claims.seal_id,
    issuedAt: reports[0]?.claims.issued_at,
    fingerprint: signer.fingerprint,
    inputs: 1,
    outputs: 1,
    parents: [],
    notSealed: ['report.txt'],
  });
  expect(readdirSync(join(run, 'seal')).sort()).toEqual(SEAL_FOLDER);
  expect(readdirSync(run).sort()).toEqual(['inputs', 'report.txt', 'results', 'run_manifest.json', 'seal']);
  expect(snapshot(run)).toMatchObject(before);
  expect(sealcheck(['seal', 'run', '--key', 'lab.key'], { cwd }).status).toBe(2);
});

test('a manifest of the user’s is sealed as it is, also in UTF-16', async () => {
  const manifest = Buffer.from('\ufeff{\r\n  "run_id": "Étude", "tool": 1.0\r\n}', 'utf16le');
  const { run, key } = workspace({ ...RUN, 'run_manifest.json': manifest });
  expect(await sealRun(run, { key })).toMatchObject({ runId: 'Étude' });
  expect(readFileSync(join(run, 'run_manifest.json'))).toEqual(manifest);
});

test('empty folders that an earlier seal left behind are not in the way', async () => {
  const { run, key } = workspace();
  mkdirSync(join(run, 'seal/parents'), { recursive: true });
  await sealRun(run, { key });
  expect(readdirSync(join(run, 'seal')).sort()).toEqual(SEAL_FOLDER);
});

test('links within the folder are followed, and a file that only mentions a key is sealed', async () => {
  const { run, key, trust } = workspace({ ...RUN, 'inputs/scan.sh': 'grep -r -e "-----BEGIN PRIVATE KEY-----" .' });
  symlinkSync('../inputs/samples.csv', join(run, 'results/copy.csv'));
  symlinkSync('run', `${run}-link`);
  expect(await sealRun(`${run}-link`, { key })).toMatchObject({ inputs: 2, outputs: 2 });
  expect((await verifyPaths([run], { trust })).verdict).toBe('VERIFIED');
});

describe('a refusal names the cause and changes nothing:', () => {
  const { privateKey } = newKey().pair;
  const pem = privateKey.export({ type: 'pkcs8', format: 'pem' });
  const cases: [string, Files, SealingErrorCode, string, Partial<SealOptions>?][] = [
    ['a key among the results', { 'results/log.txt': `env:\n${pem}` }, 'private-key', 'results/log.txt'],
    ['a key elsewhere in the folder', { '.secrets/k': pem }, 'private-key', '.secrets/k'],
    ['a key in DER', { 'inputs/k': privateKey.export({ type: 'pkcs8', format: 'der' }) }, 'private-key', 'inputs/k'],
    ['a key in base64', { 'inputs/secret': btoa(pem as string).replace(/.{76}/g, '$&\n') }, 'private-key', 'secret'],
    ['a key without its PEM lines', { k: (pem as string).split('\n')[1] }, 'private-key', '“k”'],
    ['a key as a JWK', { 'k.json': JSON.stringify(privateKey.export({ format: 'jwk' })) }, 'private-key', 'k.json'],
    ['a broken manifest', { 'run_manifest.json': '{"run_id":' }, 'bad-run', 'run_manifest.json'],
    ['a manifest with no id', { 'run_manifest.json': '{}' }, 'bad-run', 'run_id'],
    [
      'an id in a code page',
      { 'run_manifest.json': Buffer.from('{"run_id":"\xd2\xf3"}', 'latin1') },
      'bad-run',
      'UTF-8',
    ],
    ['two ids', { 'run_manifest.json': '{"run_id":"a"}' }, 'bad-run', '“b”', { runId: 'b' }],
    ['an id of 62 bytes', {}, 'bad-run', '60 bytes', { runId: 'é'.repeat(31) }],
    ['an empty id', {}, 'bad-run', '60 bytes', { runId: '' }],
    ['an id of two lines', {}, 'bad-run', 'control', { runId: 'a\nb' }],
    ['a file of the user’s in seal/', { 'seal/notes.txt': '' }, 'bad-run', 'seal/notes.txt'],
    ['a file called seal', { seal: '' }, 'bad-run', '“seal”'],
    ['another list of inputs', { 'inputs/input_hashes.json': '{}' }, 'bad-run', 'input_hashes.json'],
    ['a folder in another letter case', { 'Seal/a': '' }, 'bad-run', '“Seal”'],
    ['a broken pre-seal', { 'seal/preseal.json': '' }, 'bad-run', 'preseal.json'],
    ['a seal', { 'seal/seal.json': '{}' }, 'already-sealed', 'run'],
  ];
  test.for(cases)('%s', ([, files, code, named, options]) =>
    expectRefusal(workspace({ ...RUN, ...files }), code, named, options),
  );

  test('no results folder', () => expectRefusal(workspace({ 'a.txt': '' }), 'bad-run', 'results'));

  test.for(['results/e\u0301', 'results/e\u0301/below'])('%s beside its composed form', async (name, { skip }) => {
    const space = workspace({ ...RUN, [name]: 'a', [name.normalize('NFC')]: 'b' });
    skip(readdirSync(join(space.run, 'results')).length < 3, 'this file system cannot hold both names');
    await expectRefusal(space, 'name-clash', 'results/e\\u{301}');
  });

  test.for([
    ['results/out', '../../lab.pub'],
    ['results/gone', 'nothing'],
    ['results/loop', '.'],
    ['results/data', '../inputs'],
    ['seal', 'results'],
  ])('a link from %s to %s', ([name, target]) => {
    const space = workspace();
    symlinkSync(target!, join(space.run, name!));
    return expectRefusal(space, 'bad-link', name!);
  });
});

test.for([
  ['changes an output', (run: string) => writeFileSync(join(run, 'results/summary.json'), '{"score":0.1}')],
  ['adds an output', (run: string) => writeFileSync(join(run, 'results/late'), '')],
  ['removes an input', (run: string) => rmSync(join(run, 'inputs/samples.csv'))],
] as const)('no seal is written when a pipeline %s during sealing', async ([, disturb]) => {
  const { run, key } = workspace();
  const onProgress: SealOptions['onProgress'] = ({ done, total }) => done === total / 2 && disturb(run);
  await expect(sealRun(run, { key, onProgress })).rejects.toMatchObject({ code: 'not-verified' });
  expect(readdirSync(run).sort()).toEqual(['inputs', 'results']);
});

describe('a started run', () => {
  test('is PENDING, keeps its name, and loses its pre-seal when it is sealed', async () => {
    const { cwd, run, key, trust } = workspace({ 'inputs/a': 'a' });
    expect(sealcheck(['seal', 'run', '--start', '--run-id', 'trial 7'], { cwd }).status).toBe(0);
    expect((await verifyPaths([run], { trust })).verdict).toBe('PENDING');
    await expect(startRun(run)).rejects.toMatchObject({ code: 'already-started' });

    mkdirSync(join(run, 'results'));
    writeFileSync(join(run, 'results/b'), 'b');
    writeFileSync(join(run, 'seal/.DS_Store'), '');
    expect(await sealRun(run, { key })).toMatchObject({ runId: 'trial 7' });
    expect(readdirSync(join(run, 'seal')).sort()).toEqual(SEAL_FOLDER);
    expect((await verifyPaths([run], { trust })).verdict).toBe('VERIFIED');
    await expect(startRun(run)).rejects.toMatchObject({ code: 'already-sealed' });
  });

  test.for([
    ['changed', 'inputs/samples.csv', (path: string) => writeFileSync(path, 'other')],
    ['added', 'inputs/new.csv', (path: string) => writeFileSync(path, '')],
    ['removed', 'inputs/samples.csv', (path: string) => rmSync(path)],
  ] as const)('is refused once an input was %s', async ([how, name, change]) => {
    const space = workspace();
    await startRun(space.run);
    change(join(space.run, name));
    await expectRefusal(space, 'inputs-changed', `“${name}” was ${how}`);
  });
});

describe('a parent', () => {
  async function sealedParent() {
    const parent = workspace();
    return { ...parent, ...(await sealRun(parent.run, { key: parent.key, runId: 'earlier' })) };
  }

  test.for(['.', 'seal', 'seal/seal.svg', 'seal/seal.png', 'seal/seal.json'])('is taken from %s', async (part) => {
    const parent = await sealedParent();
    const { run, key, trust } = workspace();
    const { parents } = await sealRun(run, { key, parents: [join(parent.run, part), parent.run] });
    expect(parents).toMatchObject([
      { runId: 'earlier', sealId: parent.sealId, fingerprint: parent.signer.fingerprint },
    ]);
    expect(readdirSync(join(run, 'seal/parents'))).toEqual([`${parent.sealId}.manifest.json`, `${parent.sealId}.svg`]);
    expect((await verifyPaths([run], { trust })).verdict).toBe('PARTIAL');
    expect((await verifyPaths([run], { trust: [...trust, ...parent.trust] })).verdict).toBe('VERIFIED');
  });

  test('is taken from a report that shows it twice, but not from one that shows two seals', async () => {
    const [first, second] = [await sealedParent(), await sealedParent()];
    const report = (...runs: string[]) => {
      const seals = runs.map((run) => readFileSync(join(run, 'seal/seal.svg'), 'utf8'));
      return join(folderWith({ 'report.html': `<!doctype html><body>${seals.join('')}</body>` }), 'report.html');
    };
    const child = workspace();
    await expectRefusal(child, 'bad-parent', 'several', { parents: [report(first.run, second.run)] });
    const { parents } = await sealRun(child.run, { key: child.key, parents: [report(first.run, first.run)] });
    expect(parents).toMatchObject([{ sealId: first.sealId }]);
  });

  test('may have a parent of its own', async () => {
    const [first, second, third] = [await sealedParent(), workspace(), workspace()];
    const { sealId } = await sealRun(second.run, { key: second.key, parents: [first.run] });
    expect(await sealRun(third.run, { key: third.key, parents: [second.run] })).toMatchObject({
      parents: [{ sealId }],
    });
  });

  test('must be intact, a seal, and the one that the manifest names', async () => {
    const { run, sealId, trust } = await sealedParent();
    const withManifest = (parents: string[]) =>
      workspace({ ...RUN, 'run_manifest.json': JSON.stringify({ run_id: 'r', parents }) });
    await expectRefusal(withManifest([]), 'bad-parent', sealId, { parents: [run] });
    const child = withManifest([sealId]);
    await expectRefusal(child, 'bad-parent', sealId);
    await sealRun(child.run, { key: child.key, parents: [run] });

    await expectRefusal(workspace(), 'bad-parent', 'lab.pub', { parents: trust });
    writeFileSync(join(run, 'results/summary.json'), 'changed');
    await expectRefusal(workspace(), 'bad-parent', 'summary.json', { parents: [run] });
  });
});
