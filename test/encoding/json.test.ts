import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseJson } from '../../src/engine/encoding/json.ts';
import { MalformedError } from '../../src/engine/errors.ts';
import { seeded } from '../support/property.ts';

it('accepts and refuses just what JSON.parse does, with the same values', () => {
  const noise = fc.constantFrom('', '', '"', '\\', ',', ':', '}', ']', '0', '-', 'e', '.', '\n', '\0', '\u00a0');
  fc.assert(
    fc.property(fc.json({ stringUnit: 'binary' }), fc.nat(), fc.nat(1), noise, (json, place, cut, added) => {
      const at = place % json.length;
      const text = json.slice(0, at) + added + json.slice(at + cut);
      let expected;
      try {
        expected = JSON.parse(text);
      } catch {
        expect(() => parseJson(text, 'last-wins')).toThrow(MalformedError);
        return;
      }
      expect(JSON.stringify(parseJson(text, 'last-wins'))).toBe(JSON.stringify(expected));
    }),
    seeded(2000),
  );
});

it.each(['{"a":1,"a":1}', '{"a":1,"\\u0061":2}', '[{"b":{"__proto__":1,"__proto__":2}}]'])(
  'refuses the repeat in %s',
  (text) => {
    expect(() => parseJson(text)).toThrow(/twice/);
  },
);

it('keeps __proto__ as a member', () => {
  expect(Object.keys(parseJson('{"__proto__":{"a":1}}') as object)).toEqual(['__proto__']);
});

it('refuses deep nesting by its limit', () => {
  expect(() => parseJson('['.repeat(100_000))).toThrow(expect.objectContaining({ code: 'limit' }));
});
