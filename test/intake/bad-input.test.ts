import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { type Input, verify } from '../../src/node/library.ts';
import { zip } from '../support/archives.ts';
import { makeCpoe, newIssuer } from '../support/corsair.ts';
import { codes, verdicts } from '../support/results.ts';
import { newKey, sealRun, toInputs, toPng } from '../support/seals.ts';

const key = newKey();
const { svg, files } = await sealRun(key);
const png = await toPng(svg);

it.each([
  ['an empty file', '', 'intake.empty'],
  ['an empty ZIP', zip({}), 'intake.empty'],
  ['prose', 'Dear reader,', 'intake.unrecognised'],
  ['other JSON', '{"a":1}', 'intake.unrecognised'],
  ['compressed data', gzipSync('ACGT'), 'intake.empty'],
  ['half a JSON document', '{"a":', 'intake.damaged'],
  ['half a PNG', png.subarray(0, png.length / 2), 'intake.damaged'],
  [
    'a picture of something else',
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><circle r="4"/></svg>',
    'seal.not-found',
  ],
  ['a public key', key.pem, 'intake.key'],
  ['a private key', key.pair.privateKey.export({ format: 'pem', type: 'pkcs8' }), 'intake.key'],
])('explains %s', async (_, data, code) => {
  const result = await verify([{ path: 'dropped', data }]);
  expect(result.verdict).toBe('UNVERIFIED');
  expect(codes(result, 'unverified')).toEqual([code]);
  expect(result.reports[0].summary).toContain('dropped');
  expect(result.reports[0].nextStep?.text).toBeTruthy();
});

it('gives no VERIFIED for no files', async () => {
  expect((await verify([])).verdict).toBe('UNVERIFIED');
});

it('reports a broken archive beside good evidence', async () => {
  const inputs = [
    { path: 'seal.svg', data: svg },
    { path: 'run.zip', data: zip(files).subarray(0, 999) },
  ];
  expect(verdicts(await verify(inputs, { trust: key.trust }))).toEqual(['PARTIAL', 'UNVERIFIED']);
});

it('refuses a picture that declares too many pixels', async () => {
  const data = Buffer.from(png);
  data.writeUInt32BE(1_000_000, 16);
  await expect(verify([{ path: 'huge.png', data }])).rejects.toMatchObject({ code: 'limit' });
});

const deepJson = `{"a":${'['.repeat(300)}${']'.repeat(300)}}`;

it.each([
  ['seal/output_hashes.json', { ...files, 'seal/output_hashes.json': deepJson }],
  ['deep.cose', { 'deep.cose': Buffer.concat([Buffer.from('d28440a104', 'hex'), Buffer.alloc(200, 0x81)]) }],
  ['deep.jwt', { 'deep.jwt': makeCpoe(newIssuer(), { subject: JSON.parse(deepJson) }) }],
])('names %s where a part of it is past a limit', async (path, drop) => {
  const refusal = { code: 'limit', message: expect.stringMatching(new RegExp(`^${path}: .* nesting`)) };
  await expect(verify(toInputs(drop))).rejects.toMatchObject(refusal);
});

it('refuses a time that is none', async () => {
  await expect(verify([], { at: new Date(NaN) })).rejects.toMatchObject({ code: 'usage' });
});

it('takes a File, reports progress in bytes, and stops when told', async () => {
  const input: Input = new File([zip(files)], 'run.zip');
  let last;
  const result = await verify([input], { trust: key.trust, onProgress: (progress) => (last = progress) });
  expect(result.verdict).toBe('VERIFIED');
  expect(last).toEqual({ done: input.size, total: input.size });
  await expect(verify([input], { signal: AbortSignal.abort() })).rejects.toMatchObject({ name: 'AbortError' });
});
