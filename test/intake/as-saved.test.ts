// What systems, editors and cloud drives do to a bundle on its way.
import { describe, expect, it } from 'vitest';
import { verify } from '../../src/node/library.ts';
import { zip } from '../support/archives.ts';
import { keySigner, sign1 } from '../support/cose.ts';
import { codes } from '../support/results.ts';
import { type Files, newKey, sealRun, toInputs, under, without } from '../support/seals.ts';

const [key, signer] = [newKey(), keySigner()];
const check = (files: Files, strict = false) =>
  verify(toInputs(files), { trust: [...key.trust, ...signer.trust], strict });
const { files } = await sealRun(key, { outputs: { 'a.csv': 'a\nb\n', 'b.csv': 'c\r\n' } });

describe('litter', () => {
  const names = [
    '~$a.xlsx',
    '.~lock.a.csv#',
    'a.csv:Zone.Identifier',
    'a.csv\uf03aZone.Identifier',
    'Icon\r',
    '.directory',
    '@eaDir/a.csv/thumb.jpg',
  ];

  it('is ignored and named, also under strict', async () => {
    const paths = names.map((name) => `results/${name}`);
    const { verdict, reports } = await check(
      { ...files, ...Object.fromEntries(paths.map((path) => [path, '!'])) },
      true,
    );
    expect(verdict).toBe('VERIFIED');
    expect(reports[0]!.notChecked.find(({ code }) => code === 'intake.ignored')!.files).toEqual(paths);
  });

  it.each(['Icon', 'a.directory', '~a.csv', '.~lock.a.csv'])('does not include %s', async (name) => {
    expect(codes(await check({ ...files, [`results/${name}`]: '!' }), 'fail')).toEqual(['seal.unlisted-outputs']);
  });

  it.each<Files>([{ 'a.csv': 'a' }, {}])('is checked where the seal lists it, beside %j', async (others) => {
    const run = await sealRun(key, { outputs: { ...others, '~$a.xlsx': 'sealed' } });
    const { verdict, reports } = await check(run.files, true);
    expect(verdict).toBe('VERIFIED');
    expect(reports[0]!.notChecked.map(({ code }) => code)).not.toContain('intake.ignored');
    expect((await check({ ...run.files, 'results/~$a.xlsx': '!' })).verdict).toBe('INVALID');
  });
});

describe('a changed text file', () => {
  it.each([
    ['results/a.csv', 'a\r\nb\r\n', 'line endings'],
    ['results/b.csv', 'c\n', 'line endings'],
    ['results/a.csv', '\ufeffa\nb\n', 'a byte-order mark'],
    ['results/a.csv', '\ufeffa\r\nb\r\n', 'line endings and a byte-order mark'],
    ['run_manifest.json', `\ufeff${files['run_manifest.json']}`, 'a byte-order mark'],
  ])('%s as %j stays INVALID, and is explained', async (path, text, change) => {
    const [report] = (await check({ ...files, [path]: text })).reports;
    expect(report).toMatchObject({ verdict: 'INVALID', nextStep: { text: expect.stringContaining(change) } });
    expect(report!.coverage).toContainEqual(expect.objectContaining({ path, differsOnlyIn: change }));
    expect(report!.checks.at(-1)).toMatchObject({
      code: 'pairing.line-endings',
      message: expect.stringContaining('likely cause'),
    });
  });

  it('does not excuse a real change beside it', async () => {
    const [report] = (await check({ ...files, 'results/a.csv': 'a\r\nb\r\n', 'results/b.csv': 'd\n' })).reports;
    expect(report!.nextStep!.text).toMatch(/^Do not rely on it/);
    expect(report!.checks.at(-1)!.message).not.toContain('b.csv');
  });

  it.each(['detached', 'envelope', 'embedded'] as const)('is explained under a signature that is %s', async (form) => {
    const result = await check({ 'a.txt.cose': sign1(signer, 'a\n', { form }), 'a.txt': 'a\r\n' });
    expect([result.verdict, ...codes(result, 'note')]).toEqual(['INVALID', 'pairing.line-endings']);
  });
});

describe('ZIPs that are numbered alike', () => {
  const first = zip(under('run/', without(files, /b\.csv/)));
  const second = zip({ 'run/results/b.csv': 'c\r\n' });

  it('are one folder, inside another archive too', async () => {
    const parts = { 'run-001.zip': first, 'run-002.zip': second };
    for (const drop of [parts, { 'all.zip': zip(under('x/', parts)) }])
      expect((await check(drop, true)).verdict).toBe('VERIFIED');
  });

  it('stay apart where they hold a file twice, or have other names', async () => {
    const whole = zip(under('run/', files));
    expect((await check({ 'run-001.zip': whole, 'run-002.zip': whole })).reports).toHaveLength(2);
    expect((await check({ 'run-001.zip': first, 'other-002.zip': second })).verdict).toBe('PARTIAL');
  });

  it('are not all covered by a signature over one', async () => {
    const [a, b] = [zip({ 'run/a': 'a' }), zip({ 'run/b': 'b' })];
    const drop = { 'run-001.zip': a, 'run-002.zip': b, 'signature.cose': sign1(signer, a, { form: 'envelope' }) };
    expect((await check(drop, true)).verdict).toBe('DENIED');
  });
});

describe.each([
  ['a.rar', 'Rar!\x1a\x07\x01\0', /RAR/],
  ['picture', `BM\0\0\0\0\0\0\0\0\x36\0\0\0\x28\0\0\0`, /BMP/],
  ['message', 'Received: from a\r\nSubject: Report\r\n\r\nHello', /e-mail/],
  ['analysis.ipynb', '{\n "cells": []\n}', /notebook/],
])('%s, which is not opened,', (name, content, kind) => {
  it('is named for what it is, alone and beside evidence', async () => {
    expect((await check({ [name]: content })).reports).toMatchObject([
      { summary: expect.stringMatching(kind), checks: [{ code: 'intake.unsupported' }] },
    ]);
    const { reports } = await check({ ...files, [name]: content });
    expect(reports[0]!.notChecked).toContainEqual({ code: 'intake.unsupported', message: expect.stringMatching(kind) });
  });
});
