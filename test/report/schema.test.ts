import { readFileSync, readdirSync } from 'node:fs';
import { expect, it } from 'vitest';
import { verify, verifyPaths } from '../../src/node/index.ts';
import { CHECKED, FORMATS, jwkOf } from '../laws/formats.ts';
import { RESULT_SCHEMA, faultsUnder } from '../support/schema.ts';
import { newKey, sealedLineage, toInputs } from '../support/seals.ts';

const key = newKey();

it.each(FORMATS)('the schema describes a result for $name, trusted or not', async ({ deliver }) => {
  const inputs = toInputs({ ...(await deliver(key, { 'a.json': '{"a":1}' })), 'other/stray.txt': 'x' });
  for (const trust of [[], [{ path: 'key', data: JSON.stringify(jwkOf(key)) }]]) {
    expect(faultsUnder(RESULT_SCHEMA, await verify(inputs, { trust, at: CHECKED }))).toEqual([]);
  }
});

it('describes every kind of exhibit, and a result of the last release', async () => {
  const samples = readdirSync('public/samples').map((name) => `public/samples/${name}`);
  const results = [
    await verifyPaths(samples, { trust: samples.filter((path) => /pem|jwks|did/.test(path)) }),
    await verify(toInputs(await sealedLineage(key, newKey())), { trust: key.trust }),
    JSON.parse(readFileSync('test/released/fixtures/result.json', 'utf8')),
  ];
  expect(results.flatMap((result) => faultsUnder(RESULT_SCHEMA, result))).toEqual([]);
  const kinds = new Set(JSON.stringify(results).match(/(?<="kind":")(?:seal|fields|table|bytes|chain|proof|lineage)/g));
  expect(kinds.size).toBe(7);
  expect(faultsUnder(RESULT_SCHEMA, { ...results[0], verdict: 'FINE' })).not.toEqual([]);
});
