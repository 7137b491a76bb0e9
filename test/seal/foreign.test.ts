import { expect, it } from 'vitest';
import { verify } from '../../src/node/library.ts';
import { codes } from '../support/results.ts';
import { type Files, newKey, sha256, toInputs, without } from '../support/seals.ts';

const key = newKey();
const list = `{"a.csv":"${sha256('a')}"}`;
const recordFor = (project: string) =>
  `{"hours":2.0,"inputs_sha256":"${sha256(list)}","nanoseconds":1793697300123456789,"outputs_sha256":"${sha256('?')}",` +
  `"project":"${project}","run_manifest_sha256":"${sha256('{"a":1.50,"run_id":"r"}')}","seal_id":"x_1"}`;
const record = recordFor('Zürich');
const signatureOver = async (text: string) => Buffer.from(await key.sign(Buffer.from(text))).toString('base64');
const signature = await signatureOver(record);
const svgWith = (metadata: string) =>
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><metadata>${metadata}</metadata></svg>`;
const bundle = {
  'run_manifest.json': '{ "run_id": "r", "a": 1.50 }',
  'inputs/input_hashes.json': list,
  'inputs/a.csv': 'a',
  'results/b.csv': 'b',
  'seal/seal.json': record.replaceAll(',', ',\n  '),
  'seal/seal.sig': signature,
  'seal/seal.svg': svgWith(''),
  'seal/public_key.pem': key.pem,
};
const check = (files: Files, trust = key.trust) => verify(toInputs(files), { trust });

it('is PARTIAL at best, and claims no output whose rule is unknown', async () => {
  const result = await check(bundle);
  expect(result.verdict).toBe('PARTIAL');
  expect(codes(result, 'missing')).toEqual(['seal.outputs', 'seal.channels']);
  expect(result.reports[0].summary).toMatch(/^The outputs cannot be tied to the seal/);
  expect(result.reports[0].coverage).toMatchObject([
    { status: 'match' },
    { path: 'results/b.csv', status: 'unchecked' },
    { status: 'match' },
  ]);
});

it('takes a signature over escaped text, and a bundle without its key', async () => {
  const escaped = { ...bundle, 'seal/seal.sig': await signatureOver(recordFor('Z\\u00fcrich')) };
  expect((await check(without(escaped, /pem/))).verdict).toBe('PARTIAL');
});

it.each<[string, Files]>([
  ['a number’s spelling', { 'seal/seal.json': record.replace('2.0', '2') }],
  ['the manifest', { 'run_manifest.json': '{"run_id":"s"}' }],
  ['an input', { 'inputs/a.csv': 'b' }],
  ['the bundle’s key', { 'seal/public_key.pem': newKey().pem }],
])('is INVALID where %s has changed', async (_, changes) => {
  expect((await check({ ...bundle, ...changes })).verdict).toBe('INVALID');
});

it('reads a list in another issuer’s spelling', async () => {
  const spelled = { ...bundle, 'inputs/input_hashes.json': `{"inputs/a.csv":"sha256:${sha256('a')}"}` };
  expect((await check(spelled)).verdict).toBe('PARTIAL');
  expect((await check({ ...spelled, 'inputs/a.csv': 'b' })).verdict).toBe('INVALID');
});

it('is UNVERIFIED under its own key alone, or under none', async () => {
  expect((await check(bundle, [])).verdict).toBe('UNVERIFIED');
  expect((await check(without(bundle, /pem/), newKey().trust)).verdict).toBe('UNVERIFIED');
});

it.each([
  ['plain', `<r>${record}</r><s>${signature}</s>`],
  ['in base64', `<r data="${Buffer.from(record).toString('base64')}" sig="${signature}"/>`],
  ['nested', `{"seal":${record},"signature":"${signature}"}`],
])('finds a record in a lone SVG’s metadata, %s', async (_, metadata) => {
  expect((await check({ 'seal.svg': svgWith(metadata) })).verdict).toBe('PARTIAL');
  expect((await check({ 'seal.svg': svgWith(metadata) }, newKey().trust)).verdict).toBe('UNVERIFIED');
});
