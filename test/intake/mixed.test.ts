// Several kinds of evidence in one drop, or in one file.
import { expect, it } from 'vitest';
import { verify } from '../../src/node/library.ts';
import { zip } from '../support/archives.ts';
import { WHILE_VALID, makeCpoe, newIssuer } from '../support/corsair.ts';
import { keySigner, sign1 } from '../support/cose.ts';
import { sealJson, sealTrailer } from '../support/receiz-carriers.ts';
import { newRoot } from '../support/receiz.ts';
import { type Files, newKey, sealRun, toInputs, under } from '../support/seals.ts';

const [key, signer, issuer, root] = [newKey(), keySigner(), newIssuer(), newRoot()];
const run = await sealRun(key);

async function outcomes(files: Files) {
  const trust = [key, signer, issuer, root].flatMap((each) => each.trust);
  const { reports } = await verify(toInputs(files), { trust, at: WHILE_VALID });
  return reports.map(({ format, verdict }) => `${format} ${verdict}`);
}

it('gives each format its own files', async () => {
  const signed = { 'a.json': '{}', 'a.json.cose': sign1(signer, '{}', { form: 'detached' }) };
  const files = { ...under('run/', run.files), ...signed, 'b.json': sealJson(root), token: makeCpoe(issuer) };
  expect(await outcomes(files)).toEqual(['seal VERIFIED', 'receiz VERIFIED', 'cose VERIFIED', 'corsair VERIFIED']);
});

it('does not take other evidence for a signature’s altered payload', async () => {
  const files = { signature: sign1(signer, 'absent', { form: 'detached' }), picture: run.svg };
  expect(await outcomes(files)).toEqual(['seal VERIFIED', 'cose UNVERIFIED']);
});

it('lists a great many uncovered files once, and says so in every report', async () => {
  const numbered = (amount: number, ending: string, make: (index: number) => Files[string]) =>
    Object.fromEntries(Array.from({ length: amount }, (_, index) => [index + ending, make(index)]));
  const files = {
    ...numbered(101, '.cose', (index) => sign1(signer, `${index}`)),
    ...numbered(2000, '.txt', () => 'a'),
  };
  const { reports } = await verify(toInputs(files), { trust: signer.trust });
  const listed = reports.map(({ coverage }) => coverage.filter(({ status }) => status === 'not-covered').length);
  expect(listed).toEqual([2000, ...Array(100).fill(0)]);
  for (const { notChecked } of reports) expect(notChecked.map(({ code }) => code)).toContain('intake.not-covered');
});

it('checks a bundle that is dressed as an Office document', async () => {
  const dress = {
    '[Content_Types].xml': '<Types/>',
    'word/document.xml': '<document/>',
    'word/media/image1.svg': run.svg,
  };
  expect(await outcomes({ 'run.zip': zip({ ...run.files, ...dress, 'results/summary.json': '!' }) })).toEqual([
    'seal INVALID',
  ]);
});

it('reports both a sealed ZIP and the bundle inside it', async () => {
  const altered = zip({ ...run.files, 'results/summary.json': '!' });
  expect(await outcomes({ 'run.zip': sealTrailer(root, altered) })).toEqual(['seal INVALID', 'receiz VERIFIED']);
});
