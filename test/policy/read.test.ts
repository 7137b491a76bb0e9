import { readFileSync } from 'node:fs';
import { Validator } from '@cfworker/json-schema';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { SealcheckError, readPolicy } from '../../src/engine/index.ts';
import { OWN_RULES } from '../../src/engine/policy/own.ts';
import { seeded } from '../support/property.ts';

const RUNS = seeded(500);
const schema = 'sealcheck-policy/1';

const read = (json: unknown) =>
  readPolicy('policy.json', Buffer.from(typeof json === 'string' ? json : JSON.stringify(json)));

/** The dialect, or undefined for a refusal. Any other error fails the test. */
const dialectOf = (json: unknown) =>
  read(json).then(
    ({ dialect }) => dialect,
    (error) => (error instanceof SealcheckError && error.code === 'bad-policy' ? undefined : Promise.reject(error)),
  );

describe('dialects', () => {
  test.each([
    [{ schema }, 'sealcheck'],
    [{ schema, maxAgeDays: 3 }, 'sealcheck'],
    [{ maxAgeDays: 3 }, 'corsair'],
    [{ version: '1.0', name: 'Defaults', description: 'Only those' }, 'corsair'],
    [{ $schema: './corsair.json', minScore: 1, laterAddition: 1 }, 'corsair'],
    [{ properties: { issuer: { enum: ['a'] } } }, 'json-schema'],
    [{ $ref: '#/$defs/a', $defs: { a: { required: ['claim'] } } }, 'json-schema'],
    [{ properties: { claim: { $ref: '#/$defs/a' } }, $defs: { a: { items: { $ref: '#/$defs/a' } } } }, 'json-schema'],
    [{ properties: { claim: { properties: { $dynamicRef: true }, const: { enmu: 1 } } } }, 'json-schema'],
  ])('%j is %s', async (json, dialect) => {
    expect(await read(json)).toEqual({ dialect, rules: json });
  });

  test('a policy saved as UTF-16 with a byte-order mark is the same policy', async () => {
    const bytes = Buffer.from(`\ufeff{\r\n"schema": "${schema}", "subject": "é"}\r\n`, 'utf16le');
    expect((await readPolicy('policy.json', bytes)).rules).toEqual({ schema, subject: 'é' });
  });
});

describe('refusals name the member, or the fix', () => {
  test.each([
    ['', schema],
    ['[]', schema],
    ['true', schema],
    ['{"minScore": 1,}', 'line 1'],
    ['{"minScore": 90, "minScore": 0}', 'minScore'],
    ['['.repeat(300), 'limit'],
    [{}, schema],
    [{ name: 'package', version: '1.0.0' }, schema],
    [{ kty: 'OKP' }, 'kty'],
    [{ schema: 'sealcheck-policy/2' }, schema],
    [{ schema, issuer: ['a'] }, 'issuers'],
    [{ schema, minScore: 1 }, 'minScore'],
    [{ schema, issuers: [] }, 'issuers'],
    [{ schema, fingerprints: ['abcd'] }, 'fingerprints'],
    [{ schema, maxAgeDays: '3' }, 'maxAgeDays'],
    [{ maxAgeDays: 3, issuers: ['a'] }, schema],
    [{ minScore: '90' }, 'minScore'],
    [{ minScore: null }, 'minScore'],
    [{ min_score: 90 }, 'minScore'],
    [{ minScore: 1, requireIsuer: 'a' }, 'requireIssuer'],
    [{ minScore: 1, requireSource: 'Tool' }, 'requireSource'],
    [{ minScore: 1, version: '2.0' }, 'version'],
    [{ minScore: 1, required: ['issuer'] }, 'minScore'],
    [{ $schema: 'https://json-schema.org/draft/2020-12/schema', title: 'Nothing' }, 'properties'],
    [{ properties: { issuer: { enmu: ['a'] } } }, 'enum'],
    [{ properties: { isuer: { enum: ['a'] } } }, 'issuer'],
    [{ allOf: [{ $ref: '#/$defs/a' }], $defs: { a: { properties: { sun: false } } } }, 'sun'],
    [{ properties: { issuer: ['a'] } }, 'properties'],
    [{ properties: { issuer: { $dynamicRef: '#a' } } }, '$dynamicRef'],
    [{ properties: { issuer: { pattern: '(' } } }, 'properties/issuer/pattern'],
    [{ properties: { issuer: { format: 'did' } } }, 'did'],
    [{ properties: { claim: { maximum: '5' } } }, 'maximum'],
    [{ properties: { claim: { then: false } } }, 'if'],
    [{ properties: { claim: { $ref: 'other.json' } } }, 'other.json'],
    [{ allOf: [{ $ref: '#' }] }, '$ref'],
  ])('%j', async (json, word) => {
    await expect(read(json)).rejects.toMatchObject({ code: 'bad-policy', message: expect.stringContaining(word) });
  });
});

describe('the published schema', () => {
  const published = JSON.parse(readFileSync(new URL('../../docs/policy.schema.json', import.meta.url), 'utf8'));

  test('lists the same rules as the reader', () => {
    expect(Object.keys(published.properties)).toEqual(['schema', ...OWN_RULES]);
  });

  test('accepts exactly what the reader accepts', async () => {
    const validator = new Validator(published, '2020-12');
    const hex = 'aB'.repeat(32);
    const texts = ['', 'a', hex, hex.replace(/../g, '$&:'), ` ${hex}`, hex.slice(1), `${hex}0`, `g${hex.slice(1)}`];
    const scalars = [...texts, schema, null, true, false, 0, 2, 1.5, -1, {}];
    const values = [...scalars, [], ...scalars.map((value) => [value]), [hex, 'a']];
    for (const member of ['schema', 'other', '$schema', ...OWN_RULES]) {
      for (const value of values) {
        const policy = { schema, [member]: value };
        expect((await dialectOf(policy)) === 'sealcheck', JSON.stringify(policy)).toBe(
          validator.validate(policy).valid,
        );
      }
    }
  });
});

test('any JSON is either a policy or a refusal', async () => {
  const names = fc.constantFrom(
    ...'schema issuers minScore version properties claim $ref $id $defs allOf not type __proto__ constructor'.split(
      ' ',
    ),
  );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(schema, '#', '#/not', '#/%', 'http://[', '', true, 1, null),
      fc.array(tie('value'), { maxLength: 2 }),
      fc.dictionary(names, tie('value'), { maxKeys: 3 }),
    ),
  }));
  const property = fc.asyncProperty(fc.dictionary(names, value, { maxKeys: 2 }), async (json) => {
    expect([undefined, 'sealcheck', 'json-schema', 'corsair']).toContain(await dialectOf(json));
  });
  await fc.assert(property, RUNS);
});
