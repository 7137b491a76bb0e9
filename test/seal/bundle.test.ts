import { describe, expect, it } from 'vitest';
import { verify } from '../../src/node/library.ts';
import { zip } from '../support/archives.ts';
import { codes, verdicts } from '../support/results.ts';
import { type Files, newKey, sealRun, sha256, toInputs, toPng, under, without } from '../support/seals.ts';

const key = newKey();
const run = await sealRun(key);
const other = await sealRun(key, { runId: 'run-2', outputs: { 'summary.json': '{}' } });
const check = (files: Files, trust = key.trust) => verify(toInputs(files), { trust });
const text = (path: string) => run.files[path] as string;

describe('a genuine bundle', () => {
  it('is VERIFIED, with its content', async () => {
    const { verdict, reports } = await check(run.files);
    expect(verdict).toBe('VERIFIED');
    expect(reports).toHaveLength(1);
    expect(reports[0]).toMatchObject({
      format: 'seal',
      scope: 'content',
      signers: [{ standing: 'trusted', name: 'lab.pem', fingerprint: key.fingerprint }],
      claims: run.record,
    });
    expect(reports[0].coverage.map(({ status }) => status)).toEqual(['match', 'match', 'match', 'match']);
    expect(reports[0].notChecked.map(({ code }) => code)).toContain('seal.meaning');
  });

  it('gets no trust from the key inside it', async () => {
    const result = await check(run.files, []);
    expect(result.verdict).toBe('UNVERIFIED');
    expect(codes(result, 'unverified')).toEqual(['seal.trust']);
    const { offer } = result.reports[0].signers[0];
    expect((await verify(toInputs(run.files), { trust: [offer!] })).verdict).toBe('VERIFIED');
  });

  it.each<[string, Files]>([
    ['a reformatted record', { 'seal/seal.json': JSON.stringify(run.record, undefined, 2).replaceAll('\n', '\r\n') }],
    ['a record in UTF-16', { 'seal/seal.json': Buffer.from(`\ufeff${text('seal/seal.json')}`, 'utf16le') }],
    ['a list with a byte-order mark', { 'seal/output_hashes.json': `\ufeff${text('seal/output_hashes.json')}\n` }],
    ['a raw signature', { 'seal/seal.sig': run.signature }],
    ['a signature in upper-case hex', { 'seal/seal.sig': Buffer.from(run.signature).toString('hex').toUpperCase() }],
    ['a signature in base64url', { 'seal/seal.sig': Buffer.from(run.signature).toString('base64url') }],
    ['other files named as its lists', { 'output_hashes.json': '{"a":"b"}', 'input_hashes.json': '[]' }],
    ['system files', { 'results/.DS_Store': 'x', 'inputs/Thumbs.db': 'x', '__MACOSX/seal/._seal.json': 'x' }],
  ])('stays VERIFIED with %s', async (_, changes) => {
    expect((await check({ ...run.files, ...changes })).verdict).toBe('VERIFIED');
  });

  it('is found under names in another letter case', async () => {
    const shout = (path: string) =>
      path.replace(/^(seal\/.*|run_manifest.json|results\/|inputs\/(input_hashes.json)?)/, (part) =>
        part.toUpperCase(),
      );
    const { reports } = await check(
      Object.fromEntries(Object.entries(run.files).map(([path, data]) => [shout(path), data])),
    );
    expect(reports).toMatchObject([{ verdict: 'VERIFIED', scope: 'content' }]);
  });

  it('matches a name in another Unicode form', async () => {
    const { files } = await sealRun(key, { outputs: { 'résumé.txt': 'a' } });
    const decomposed = { ...without(files, /^results/), ['results/résumé.txt'.normalize('NFD')]: 'a' };
    expect((await check(decomposed)).verdict).toBe('VERIFIED');
    expect((await check({ ...decomposed, 'results/résumé.txt': 'b' })).verdict).toBe('INVALID');
  });

  it('hashes archives and other seals among its files without opening them', async () => {
    const outputs = { 'broken.zip': zip({ a: '1' }).subarray(0, 40), 'earlier.zip': zip(other.files) };
    const { files } = await sealRun(key, {
      inputs: under('earlier/', { ...other.files, 'results/summary.json': '!' }),
      outputs,
    });
    expect(verdicts(await check(files))).toEqual(['VERIFIED']);
  });
});

describe('an altered bundle', () => {
  const hits = 'results/tables/hits.csv';
  const forgedList = text('seal/output_hashes.json').replace(sha256(run.files[hits]), sha256('x'));

  it.each<[string, Files, string]>([
    ['an output', { [hits]: 'x' }, 'seal.outputs'],
    ['an output and its list', { [hits]: 'x', 'seal/output_hashes.json': forgedList }, 'seal.output-list'],
    ['an input', { 'inputs/samples.csv': 'x' }, 'seal.inputs'],
    ['an added output', { 'results/more.csv': 'x' }, 'seal.unlisted-outputs'],
    ['an added input', { 'inputs/raw/input_hashes.json': '{}' }, 'seal.unlisted-inputs'],
    ['the manifest', { 'run_manifest.json': `${text('run_manifest.json')}\n` }, 'seal.manifest'],
    ['the signature', { 'seal/seal.sig': other.signature }, 'seal.signature'],
    ['an empty signature', { 'seal/seal.sig': '' }, 'seal.record'],
    ['the picture', { 'seal/seal.svg': other.svg }, 'seal.copies'],
    [
      'a blank picture',
      { 'seal/seal.svg': '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"/>' },
      'seal.ring',
    ],
    ['a PNG that is none', { 'seal/seal.png': 'text' }, 'seal.picture'],
    ['a repeated member', { 'seal/seal.json': text('seal/seal.json').replace('{', '{"run_id":"x",') }, 'seal.record'],
    ['an extra member', { 'seal/seal.json': JSON.stringify({ ...run.record, approved: 'yes' }) }, 'seal.record'],
    ['a removed profile', { 'seal/seal.json': JSON.stringify({ ...run.record, profile: undefined }) }, 'seal.record'],
    ['a second record in capitals', { 'seal/SEAL.JSON': other.files['seal/seal.json'] }, 'seal.copies'],
  ])('is INVALID for %s', async (_, changes, code) => {
    const result = await check({ ...run.files, ...changes });
    expect(result.verdict).toBe('INVALID');
    expect(codes(result, 'fail')).toContain(code);
  });

  it('names each file that differs', async () => {
    const { reports } = await check({ ...run.files, [hits]: 'x', 'inputs/samples.csv': 'y' });
    const differing = reports[0].coverage.filter(({ status }) => status === 'differs');
    expect(differing).toMatchObject([{ path: hits, actual: sha256('x') }, { path: 'inputs/samples.csv' }]);
    expect(reports[0].summary).toContain(hits);
  });

  it('is INVALID under an unknown key too', async () => {
    expect((await check({ ...run.files, [hits]: 'x' }, [])).verdict).toBe('INVALID');
  });
});

describe('an incomplete bundle', () => {
  it.each([
    ['no inputs', /^inputs\/s/, 'VERIFIED', 'content', 'seal.inputs'],
    ['no lists', /_hashes/, 'VERIFIED', 'content', 'seal.meaning'],
    ['no outputs', /^results/, 'VERIFIED', 'seal', 'seal.outputs'],
    ['no manifest', /manifest/, 'VERIFIED', 'content', 'seal.manifest'],
    ['no record file', /seal\.(json|sig)/, 'VERIFIED', 'content', 'seal.meaning'],
    ['one output short', /hits/, 'PARTIAL', 'seal', 'seal.outputs'],
    ['no picture', /svg/, 'PARTIAL', 'content', 'seal.meaning'],
    ['no signature at all', /svg|sig/, 'UNVERIFIED', 'content', 'seal.meaning'],
  ])('with %s', async (_, removed, verdict, scope, omission) => {
    const { reports } = await check(without(run.files, removed));
    expect(reports).toMatchObject([{ verdict, scope }]);
    expect(reports[0].notChecked.map(({ code }) => code)).toContain(omission);
  });

  it('is PENDING with only a pre-seal', async () => {
    expect((await check({ ...without(run.files, /^seal/), 'seal/preseal.json': '{"run_id":"run-1"}' })).verdict).toBe(
      'PENDING',
    );
  });

  it('names a pre-seal that was left beside the seal as unsigned', async () => {
    const { verdict, reports } = await check({ ...run.files, 'seal/preseal.json': '{"run_id":"run-1"}' });
    expect(verdict).toBe('VERIFIED');
    expect(reports[0].notChecked.find(({ code }) => code === 'seal.preseal')?.files).toEqual(['seal/preseal.json']);
  });

  it('is UNVERIFIED with no seal', async () => {
    const result = await check(without(run.files, /^seal/));
    expect(result.verdict).toBe('UNVERIFIED');
    expect(codes(result, 'unverified')).toContain('seal.absent');
  });
});

describe('files that arrive apart', async () => {
  const photo = { 'IMG_1.png': await toPng(run.svg) };
  const folder = under('run/', without(run.files, /^seal/));

  it('gives one report for each seal', async () => {
    const altered = { ...other.files, 'results/summary.json': '!' };
    expect(verdicts(await check({ ...under('a/', run.files), 'b.zip': zip(altered), ...photo }))).toEqual([
      'VERIFIED',
      'INVALID',
    ]);
    expect(verdicts(await check({ 'seal.svg': other.svg, 'seal.png': photo['IMG_1.png'] }))).toEqual([
      'VERIFIED',
      'VERIFIED',
    ]);
  });

  it('checks a run against a photo of its seal', async () => {
    expect((await check({ ...photo, ...folder })).reports).toMatchObject([{ verdict: 'VERIFIED', scope: 'content' }]);
    const changed = { ...photo, ...folder, 'run/results/summary.json': '!' };
    expect((await check({ ...changed, 'output_hashes.json': run.files['seal/output_hashes.json'] })).verdict).toBe(
      'INVALID',
    );
    // Without the sealed list, a changed output cannot be told from a part of the outputs.
    expect((await check(changed)).verdict).toBe('PARTIAL');
    expect((await check({ ...photo, 'results/summary.json': '!' })).verdict).toBe('PARTIAL');
  });

  it('checks an archive of the run against a seal folder beside it', async () => {
    const [sealFolder, rest] = [without(run.files, /^(?!seal)/), without(run.files, /^(seal|inputs|run)/)];
    expect((await check({ ...sealFolder, 'results.zip': zip(rest) })).verdict).toBe('VERIFIED');
    expect((await check({ ...sealFolder, 'results.zip': zip({ ...rest, 'results/more.txt': '!' }) })).verdict).toBe(
      'INVALID',
    );
  });

  it('keeps a renamed record with its bundle’s pictures', async () => {
    const renamed = { ...without(run.files, /seal\.json/), 'seal/record.json': run.files['seal/seal.json'] };
    expect((await check(renamed)).verdict).toBe('VERIFIED');
    expect((await check({ ...renamed, 'seal/seal.png': await toPng(other.svg) })).verdict).toBe('INVALID');
  });

  it('does not hold a new run on the same inputs against an old seal', async () => {
    const started = { 'run_manifest.json': '{"run_id":"next"}', 'seal/preseal.json': '{"run_id":"next"}' };
    const next = under('next/', { ...without(run.files, /^(?!inputs)/), ...started });
    expect(verdicts(await check({ ...photo, ...next }))).toEqual(['VERIFIED', 'PENDING']);
  });

  it('does not hold another run on the same inputs against a seal whose own run is there', async () => {
    const sibling = under('a/', without(other.files, /^seal/));
    expect(verdicts(await check({ ...photo, ...sibling, ...folder }))).toEqual(['VERIFIED', 'UNVERIFIED']);
  });

  it.each<[string, RegExp]>([
    ['run', /^seal/],
    ['results', /^(?!results)/],
    ['inputs', /^(?!inputs)/],
  ])('does not hold a second copy of one seal’s %s against another seal', async (_, removed) => {
    const { svg } = await sealRun(key, { runId: 'run-3', inputs: {}, outputs: { 'c.txt': 'c' } });
    const copy = under('copy/', without(run.files, removed));
    expect(verdicts(await check({ ...under('a/', run.files), ...copy, 'b.svg': svg }))).toEqual([
      'VERIFIED',
      'VERIFIED',
      'UNVERIFIED',
    ]);
  });

  it('does not let such a copy take the place of a run on the same inputs', async () => {
    const [copy, own] = [run, other].map(({ files }) => without(files, /^seal/));
    const drop = { ...under('a/', run.files), ...under('b/', copy), ...under('c/', own), 'c.svg': other.svg };
    expect(verdicts(await check(drop))).toEqual(['VERIFIED', 'VERIFIED', 'UNVERIFIED']);
  });

  it('checks withheld inputs that come later with their list', async () => {
    const later = under('later/', without(run.files, /^(?!inputs)/));
    const drop = { ...under('a/', without(run.files, /samples/)), ...later };
    const { reports } = await check(drop);
    expect(reports).toMatchObject([{ verdict: 'VERIFIED' }]);
    expect(reports[0].coverage).toContainEqual(
      expect.objectContaining({ path: 'later/inputs/samples.csv', status: 'match' }),
    );
    expect(codes(await check({ ...drop, 'later/inputs/samples.csv': '!' }), 'fail')).toEqual(['seal.inputs']);
  });

  it('gives a run to the seal that it belongs to', async () => {
    const { reports } = await check({ 'a.svg': other.svg, 'b.svg': run.svg, ...folder });
    expect(reports.map(({ verdict, scope }) => `${verdict} ${scope}`)).toEqual(['VERIFIED seal', 'VERIFIED content']);
  });

  it('is never VERIFIED where results fit none of several seals', async () => {
    expect((await check({ 'a.svg': other.svg, 'b.svg': run.svg, 'results/summary.json': '!' })).verdict).toBe(
      'UNVERIFIED',
    );
  });

  it('knows the parts of a seal by content', async () => {
    const { reports } = await check({
      'a.txt': run.files['seal/seal.json'],
      'b.txt': run.files['seal/seal.sig'],
      'c.txt': run.svg,
      'd.txt': run.files['seal/output_hashes.json'],
      'e.txt': run.files['run_manifest.json'],
      'f.txt': run.files['results/summary.json'],
      'g.txt': run.files['results/tables/hits.csv'],
    });
    expect(reports).toMatchObject([{ verdict: 'VERIFIED', scope: 'content' }]);
    expect(reports[0].coverage.map(({ path }) => path)).toEqual(['e.txt', 'f.txt', 'g.txt']);
  });

  it('checks outputs from a renamed folder', async () => {
    const files = {
      ...photo,
      'out/summary.json': run.files['results/summary.json'],
      'out/tables/hits.csv': run.files['results/tables/hits.csv'],
    };
    expect((await check(files)).reports).toMatchObject([{ verdict: 'VERIFIED', scope: 'content' }]);
  });

  it('shows a file outside the run’s folders as covered or not', async () => {
    const { reports } = await check({
      ...run.files,
      'copy.json': run.files['results/summary.json'],
      'docs/results/notes.txt': 'x',
    });
    expect(reports).toMatchObject([{ verdict: 'VERIFIED' }]);
    expect(reports[0].coverage).toContainEqual(expect.objectContaining({ path: 'copy.json', status: 'match' }));
    expect(reports[0].notChecked).toContainEqual(
      expect.objectContaining({ code: 'intake.not-covered', files: ['docs/results/notes.txt'] }),
    );
  });
});
