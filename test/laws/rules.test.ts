// An example or two of each rule in docs/reference/pairing.md.
import { describe, expect, it } from 'vitest';
import { verify } from '../../src/node/library.ts';
import { WHILE_VALID, makeCpoe, newIssuer } from '../support/corsair.ts';
import { keySigner, sign1 } from '../support/cose.ts';
import { htmlReport } from '../support/documents.ts';
import { codes } from '../support/results.ts';
import { type Files, newKey, sealRun, toInputs, under, without } from '../support/seals.ts';

const [key, signer, issuer] = [newKey(), keySigner(), newIssuer()];
const trust = [...key.trust, ...signer.trust, ...issuer.trust];
const check = (files: Files) => verify(toInputs(files), { trust, at: WHILE_VALID });
async function outcome(files: Files) {
  const result = await check(files);
  return [result.verdict, ...codes(result, 'fail'), ...codes(result, 'missing')].join(' ');
}

const run = await sealRun(key, {
  inputs: { 'in.csv': 'in' },
  outputs: { 'a.csv': 'A', 'x/b.csv': 'B', 'y/b.csv': 'C' },
});
const picture = { 'seal.svg': run.svg };
const listed = { ...picture, ...without(run.files, /^(?!.*_hashes\.json)/) };
const lists = Object.fromEntries(Object.entries(listed).map(([path, data]) => [path.split('/').at(-1)!, data]));
const whole = { 'a.csv': 'A', 'x/b.csv': 'B', 'y/b.csv': 'C' };
const signature = sign1(signer, 'signed', { form: 'envelope' });
const cpoe = makeCpoe(issuer, { source: [1] });

it.each<[string, Files, string]>([
  ['name: the right files', { ...lists, ...whole }, 'VERIFIED'],
  ['name: a changed file', { ...lists, 'a.csv': '!' }, 'INVALID seal.outputs seal.absent-outputs'],
  ['name: in another letter case', { ...lists, ...without(whole, /^a/), 'A.CSV': '!' }, 'INVALID seal.outputs'],
  ['name: by as much of the path as is kept', { ...lists, ...whole, 'x/b.csv': 'C' }, 'INVALID seal.outputs'],
  ['name: one of several sealed files', { ...lists, 'b.csv': 'C' }, 'PARTIAL seal.absent-outputs'],
  ['name: an input, which may be withheld', { ...lists, ...whole, 'in.csv': '!' }, 'PARTIAL pairing.namesake'],
  ['name: before the right bytes', { 'a.txt.cose': signature, 'a.txt': '!', 'b.txt': 'signed' }, 'INVALID cose.digest'],
  ['digest: under any name', { 'a.txt.cose': signature, 'far/away.bin': 'signed' }, 'VERIFIED'],
  ['sole pair: one spare file', { 'sig.cose': signature, 'a.txt': '!' }, 'INVALID cose.digest'],
  ['sole pair: not a README', { 'sig.cose': signature, 'README.md': '!' }, 'PARTIAL cose.payload-missing'],
  ['sole pair: not of another kind', { 'a.pdf.cose': signature, 'b.txt': '!' }, 'PARTIAL cose.payload-missing'],
  ['sole pair: a CPOE’s source', { cpoe, 'scan.json': '[2]' }, 'INVALID corsair.source'],
  [
    'sole pair: not in a folder with evidence',
    { cpoe, 'b/seal.svg': run.svg, 'b/x.json': '[2]' },
    'PARTIAL seal.not-compared',
  ],
  ['absent: two spare files', { 'sig.cose': signature, 'a.txt': '!', 'b.txt': '?' }, 'PARTIAL cose.payload-missing'],
  ['absent: optional', { 'a/cpoe': cpoe, 'b/x.json': '[2]', 'b/y.json': '[3]' }, 'VERIFIED'],
  ['absent: among several JSON files', { cpoe, 'x.json': '[2]', 'y.json': '[3]' }, 'PARTIAL pairing.ambiguous'],
  ['good copy: a change above it', { ...under('run/', run.files), 'a.csv': '!' }, 'PARTIAL pairing.namesake'],
  ['good copy: an older version beside it', { ...under('run/', run.files), 'old/a.csv': '!' }, 'VERIFIED'],
  ['good copy: a working copy inside it', { ...run.files, 'work/a.csv': '!' }, 'VERIFIED'],
  ['nothing compared: a seal alone', picture, 'VERIFIED'],
  ['nothing compared: with a file', { ...picture, 'a.csv': 'A' }, 'PARTIAL seal.not-compared'],
  ['nothing compared: a part of the outputs', { ...picture, 'results/a.csv': 'A' }, 'PARTIAL seal.outputs'],
])('%s', async (_, files, expected) => {
  expect(await outcome(files)).toBe(expected);
});

it('names a large changed copy in a folder whose files are only hashed', async () => {
  const unsealed = { 'run_manifest.json': '{}', 'results/a.txt': '!'.repeat(300_000) };
  expect(await outcome({ 'a.txt.cose': signature, 'a.txt': 'signed', ...unsealed })).toBe('PARTIAL pairing.namesake');
});

describe('a page that shows a seal', () => {
  const page = htmlReport(run.svg);

  it('is not covered by it, and the summary says so', async () => {
    const { reports } = await check({ ...run.files, 'report.html': page });
    expect(reports).toMatchObject([
      { verdict: 'VERIFIED', summary: expect.stringMatching(/1 file is not covered\.$/) },
    ]);
    expect(reports[0]!.files).not.toContain('report.html');
    expect(reports[0]!.coverage).toContainEqual(
      expect.objectContaining({ path: 'report.html', status: 'not-covered' }),
    );
  });

  it('is covered by a signature over its own bytes', async () => {
    const { reports } = await check({ 'r.html': page, 'r.html.cose': sign1(signer, page, { form: 'detached' }) });
    expect(reports.map(({ verdict }) => verdict)).toEqual(['VERIFIED', 'VERIFIED']);
    expect(reports.flatMap(({ notChecked }) => notChecked).map(({ code }) => code)).not.toContain('intake.not-covered');
  });
});
