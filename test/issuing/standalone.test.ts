// Seals of one file and of a whole folder, made by the library and then handled as a recipient would.
import { mkdirSync, readFileSync, readdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { type Result, sealFile, sealFolder, sealRun, verify, verifyPaths } from '../../src/node/index.ts';
import { zip } from '../support/archives.ts';
import { sealcheck } from '../support/command.ts';
import { keySigner, sign1 } from '../support/cose.ts';
import { pdfReport } from '../support/documents.ts';
import { codes } from '../support/results.ts';
import { type Files, newKey, sealRun as bundleOf, toInputs, toPng, under, without } from '../support/seals.ts';
import { writeFiles } from '../support/write-files.ts';
import { snapshot, workspace } from './support.ts';

const stranger = await bundleOf(newKey());
const outcomeOf = ({ reports }: Result) => reports.map(({ verdict, scope }) => `${verdict} ${scope}`).join(', ');
const rowsOf = ({ reports }: Result, status: string) =>
  reports[0].coverage.filter((row) => row.status === status).map(({ path }) => path);
const base64 = (text: string) => Buffer.from(text).toString('base64');

/** Seals `name` among these files. `check` verifies other files under the same key. */
async function sealed(files: Files, name: string) {
  const space = workspace();
  writeFiles(space.cwd, files);
  const seal = await (name in files ? sealFile : sealFolder)(join(space.cwd, name), { key: space.key });
  const svg = readFileSync(seal.path, 'utf8');
  const check = (dropped: Files) => verify(toInputs(dropped), { trust: space.signer.trust });
  return { ...space, seal, svg, check, delivery: { ...files, [`${name}.seal.svg`]: svg } };
}

describe('a sealed file', async () => {
  test('that is evidence itself is only hashed beside its seal, and is judged as well beside a photo', async () => {
    const files = { 'signed.cose': sign1(keySigner(), 'By someone else') };
    const { svg, check, delivery } = await sealed(files, 'signed.cose');
    expect(outcomeOf(await check(delivery))).toBe('VERIFIED content');
    const beside = await check({ ...files, 'photo.png': await toPng(svg) });
    expect(outcomeOf(beside)).toBe('VERIFIED content, UNVERIFIED content');
  });

  test('is not what a good copy makes of a run with no inputs, whose result was changed', async () => {
    const key = newKey();
    const { files, svg } = await bundleOf(key, { inputs: {}, outputs: { 'a.txt': 'As sealed' } });
    const dropped = { 'photo.png': await toPng(svg), 'run/results/a.txt': 'Changed', 'copy/a.txt': 'As sealed' };
    const list = { 'run/seal/output_hashes.json': files['seal/output_hashes.json'] };
    const verdictOf = async (all: Files) => (await verify(toInputs(all), { trust: key.trust })).verdict;
    expect(await verdictOf({ ...dropped, ...list })).toBe('INVALID');
    expect(await verdictOf(dropped)).not.toBe('VERIFIED');
  });

  test.for<[string, Files[string]]>([
    ['notes.txt', 'The notes'],
    ['README.md', 'A name that is never spare'],
    ['empty.dat', ''],
    ['other-run.zip', zip(stranger.files)],
    ['report.pdf', await pdfReport([{ seals: [{ svg: stranger.svg }] }])],
    [`${'é'.repeat(40)}.txt`, 'A name too long for a run'],
  ])('%s is VERIFIED with its seal or a photo, and never once changed', async ([name, content]) => {
    const { svg, check, delivery } = await sealed({ [name]: content }, name);
    const [photo, changed] = [await toPng(svg), Buffer.concat([Buffer.from(content), Buffer.from(' ')])];
    expect(outcomeOf(await check(delivery))).toBe('VERIFIED content');
    expect(outcomeOf(await check({ [name]: content, 'photo.png': photo }))).toBe('VERIFIED content');

    const altered = await check({ ...delivery, [name]: changed });
    expect([altered.verdict, rowsOf(altered, 'differs')]).toEqual(['INVALID', [name]]);
    const beside = await check({ [name]: changed, 'photo.png': photo });
    expect(beside.reports.find(({ files }) => files.includes('photo.png'))?.verdict).toBe('PARTIAL');
  });

  test('is known under another name, and its seal says what it lacks', async () => {
    const { svg, check, delivery } = await sealed({ 'a.txt': 'A' }, 'a.txt');
    for (const files of [
      { 'b.txt': 'A', 'b.txt.seal.svg': svg },
      { 'b.txt': 'A', 'a.txt.seal.svg': svg },
      { 'a.txt': 'A', 'seal (1).svg': svg },
      { 'b.txt': 'A', 'photo.png': await toPng(svg) },
      { 'all.zip': zip(under('out/', delivery)) },
      { ...delivery, 'results/b.csv': 'Not its own' },
    ]) {
      expect(outcomeOf(await check(files)), Object.keys(files).join()).toBe('VERIFIED content');
    }
    expect((await check({ 'b.txt': 'B', 'b.txt.seal.svg': svg })).verdict).toBe('INVALID');
    expect((await check({ 'a.txt': 'B', 'seal (1).svg': svg })).verdict).toBe('INVALID');
    expect((await check({ 'b.txt': 'B', 'a.txt.seal.svg': svg })).verdict).toBe('PARTIAL');
    expect(outcomeOf(await check({ 'a.txt.seal.svg': svg }))).toBe('VERIFIED seal');
  });

  test('takes nothing on trust from the metadata', async () => {
    const { svg, check } = await sealed({ 'a.txt': 'A' }, 'a.txt');
    const forged = (await sealed({ 'a.txt': 'B' }, 'a.txt')).svg;
    const outputs = /<outputs>.*<\/outputs>/;
    const withList = await check({ 'a.txt': 'B', 'a.txt.seal.svg': svg.replace(outputs, outputs.exec(forged)![0]) });
    expect(codes(withList, 'fail')).toEqual(['seal.output-list']);
    const manifest = `<manifest>${base64('{"run_id":"a.txt","approved":true}')}</manifest>`;
    const withManifest = await check({
      'a.txt': 'A',
      'a.txt.seal.svg': svg.replace(/<manifest>.*<\/manifest>/, manifest),
    });
    expect(codes(withManifest, 'fail')).toEqual(['seal.manifest']);
    expect(JSON.stringify(withManifest)).not.toContain('approved');
    expect((await check({ 'a.txt': 'B', 'a.txt.seal.svg': svg.replace(outputs, '') })).verdict).toBe('PARTIAL');
  });

  test('covers a report, with its run as the parent', async () => {
    const { cwd, run, key, trust, signer } = workspace();
    await sealRun(run, { key });
    const [report] = writeFiles(cwd, {
      'report.pdf': await pdfReport([{ seals: [{ svg: readFileSync(join(run, 'seal/seal.svg'), 'utf8') }] }]),
    });
    expect((await verifyPaths([report], { trust })).reports[0].nextStep?.text).toContain(
      'sealcheck seal FILE --parent RUN',
    );

    const { path } = await sealFile(report, { key, parents: [run] });
    const alone = await verifyPaths([report, path], { trust, strict: true });
    expect([outcomeOf(alone), codes(alone, 'pass')]).toEqual([
      'VERIFIED content',
      expect.arrayContaining(['seal.lineage']),
    ]);
    expect(outcomeOf(await verifyPaths([report, path, run], { trust, strict: true }))).toBe(
      'VERIFIED content, VERIFIED content',
    );

    const svg = readFileSync(path, 'utf8');
    const check = (text: string) => verify(toInputs({ 'a.seal.svg': text }), { trust: signer.trust });
    expect(codes(await check(svg.replace(/(<ancestor>.*?<signature>).{8}/, '$1AAAAAAAA')), 'fail')).toEqual([
      'seal.lineage',
    ]);
    expect(codes(await check(svg.replace(/<ancestor>.*<\/ancestor>/, '')), 'missing')).toEqual(['seal.lineage']);
  });

  test('can be a parent itself, with all its ancestors', async () => {
    const { cwd, run, key, trust } = workspace();
    const other = workspace();
    await sealRun(other.run, { key: other.key, runId: 'first' });
    const [table] = writeFiles(cwd, { 'table.csv': '1' });
    await sealFile(table, { key, parents: [other.run] });
    await sealRun(run, { key, parents: [table] });
    expect((await verifyPaths([run], { trust })).verdict).toBe('PARTIAL');
    const { verdict, reports } = await verifyPaths([run], { trust: [...trust, ...other.trust] });
    const lineage = reports[0].exhibits.find((exhibit) => exhibit.kind === 'lineage');
    expect([verdict, lineage?.runs.map(({ name }) => name)]).toEqual(['VERIFIED', ['run', 'table.csv', 'first']]);
  });
});

describe('a whole folder', () => {
  const files = under('data/', {
    'README.md': 'Read me',
    'deep/results/a.csv': '1',
    'inputs/input_hashes.json': 'Not a list',
    'run_manifest.json': 'Not JSON',
    'old.zip': zip(stranger.files),
    ...under('older/', stranger.files),
  });

  test('of any layout is sealed from outside, and each change in it is named', async () => {
    const { cwd, svg, check, delivery, seal } = await sealed(files, 'data');
    expect([seal.path, seal.outputs]).toEqual([join(cwd, 'data.seal.svg'), Object.keys(files).length]);
    expect(Object.values(snapshot(join(cwd, 'data'))).filter((hash) => hash !== 'no file')).toHaveLength(seal.outputs);
    expect(outcomeOf(await check(delivery))).toBe('VERIFIED content');
    expect(outcomeOf(await check({ 'all.zip': zip(delivery) }))).toBe('VERIFIED content');
    const photo = await toPng(svg);
    expect(outcomeOf(await check({ ...files, 'photo.png': photo }))).toBe('VERIFIED content');

    const changed = await check({ ...delivery, 'data/deep/results/a.csv': '2' });
    expect([changed.verdict, rowsOf(changed, 'differs')]).toEqual(['INVALID', ['data/deep/results/a.csv']]);
    const added = await check({ ...delivery, 'data/LICENSE': 'Added' });
    expect([added.verdict, rowsOf(added, 'unlisted')]).toEqual(['INVALID', ['data/LICENSE']]);
    const lacking = await check(without(delivery, /README/));
    expect([lacking.verdict, rowsOf(lacking, 'absent')]).toEqual(['PARTIAL', ['README.md']]);
  });

  test('of one file is not VERIFIED by a photo once another is added', async () => {
    const { svg, check } = await sealed({ 'data/README.md': 'One' }, 'data');
    expect(
      (await check({ 'data/README.md': 'One', 'data/LICENSE': 'Two', 'photo.png': await toPng(svg) })).verdict,
    ).toBe('PARTIAL');
  });

  test('leaves a bundle alone whose picture was saved under such a name', async () => {
    const key = newKey();
    const { files, svg } = await bundleOf(key);
    expect(
      outcomeOf(await verify(toInputs({ ...under('run/', files), 'run.seal.svg': svg }), { trust: key.trust })),
    ).toBe('VERIFIED content');
  });
});

describe('links', () => {
  test('into a work folder are sealed only on request', async () => {
    const { cwd, run, key, trust } = workspace();
    const [target] = writeFiles(cwd, { 'work/ab/out.csv': '1' });
    symlinkSync(target, join(run, 'results/out.csv'));
    symlinkSync(join(cwd, 'work'), join(run, 'results/all'));
    for (const seal of [sealRun, sealFolder]) {
      await expect(seal(run, { key })).rejects.toMatchObject({
        code: 'bad-link',
        message: expect.stringContaining('--follow-links'),
      });
    }
    expect(await sealRun(run, { key, followLinks: true })).toMatchObject({ outputs: 3 });
    expect((await verifyPaths([run], { trust })).verdict).toBe('VERIFIED');
    writeFileSync(target, '2');
    expect((await verifyPaths([run], { trust })).verdict).toBe('INVALID');
  });

  test('are never followed to a folder above, nor to a private key', async () => {
    const { cwd, run, key } = workspace();
    symlinkSync(cwd, join(run, 'results/up'));
    await expect(sealRun(run, { key, followLinks: true })).rejects.toMatchObject({ code: 'bad-link' });
    rmSync(join(run, 'results/up'));
    symlinkSync(key, join(run, 'results/k'));
    await expect(sealRun(run, { key, followLinks: true })).rejects.toMatchObject({ code: 'private-key' });
  });

  test('that would not be sealed are no reason to refuse', async () => {
    const { run, key } = workspace();
    mkdirSync(join(run, '.venv/bin'), { recursive: true });
    symlinkSync(process.execPath, join(run, '.venv/bin/python'));
    symlinkSync('nowhere', join(run, '.venv/gone'));
    expect(await sealRun(run, { key })).toMatchObject({ notSealed: ['.venv/bin/python', '.venv/gone'] });
  });
});

test.for([
  ['gone.txt', 'no such file'],
  ['gone --whole', 'no such file'],
  ['lab.key', 'holds a private key'],
  ['empty --whole', 'holds no file'],
  ['plain', 'or seal all of it with --whole'],
  ['taken.txt', 'taken.txt.seal.svg is already there'],
  ['plain/a.txt --start', 'has none'],
  ['plain --whole --start', 'has none'],
  [`plain/a.txt --run-id ${'x'.repeat(61)}`, '60 bytes'],
  ['plain/a.txt --parent taken.txt', 'cannot be a parent'],
])('"seal %s" is refused, and changes nothing', ([args, cause]) => {
  const { cwd } = workspace();
  writeFiles(cwd, { 'plain/a.txt': 'A', 'taken.txt': 'B', 'taken.txt.seal.svg': 'Mine' });
  mkdirSync(join(cwd, 'empty'));
  const before = snapshot(cwd);
  const { status, stderr } = sealcheck(['seal', ...args.split(' '), '--key', 'lab.key'], { cwd });
  expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
  expect(snapshot(cwd)).toEqual(before);
});

test.for(['.', '../data/'])('the folder "%s" gets its seal beside it', (path) => {
  const { cwd, run } = workspace();
  renameSync(run, join(cwd, 'data'));
  expect(sealcheck(['seal', path, '--whole', '--key', '../lab.key'], { cwd: join(cwd, 'data') }).status).toBe(0);
  expect(readdirSync(cwd)).toContain('data.seal.svg');
});

test('no seal is written for a file that changes meanwhile', async () => {
  const { cwd, key } = workspace();
  const [path] = writeFiles(cwd, { 'a.txt': 'A' });
  const sealing = sealFile(path, { key, onProgress: ({ done }) => done === 1 && writeFileSync(path, 'B') });
  await expect(sealing).rejects.toMatchObject({ code: 'not-verified' });
  expect(readdirSync(cwd)).not.toContain('a.txt.seal.svg');
});
