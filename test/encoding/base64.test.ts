import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromBase64, fromBase64Digits } from '../../src/engine/encoding/bytes.ts';
import { seeded } from '../support/property.ts';

test('decodes both alphabets, padded or not, as Node does', () => {
  const property = fc.property(fc.uint8Array(), fc.constantFrom('base64', 'base64url'), (bytes, alphabet) => {
    expect(fromBase64(Buffer.from(bytes).toString(alphabet))).toEqual(bytes);
  });
  fc.assert(property, seeded(200));
});

test.each(['A', 'AAAAA=', 'AA===', 'AA=A', '=AAA', 'AA AA', 'AAA\n', 'AAé', 'AAAŁ'])('refuses %j', (text) => {
  expect(fromBase64(text)).toBeUndefined();
});

test.each([0, 1, 2, 3, 4, 5])('takes only a digit in place %i', (place) => {
  for (let byte = 0; byte < 256; byte++) {
    const digits = new Uint8Array(6).fill(0x41).with(place, byte);
    expect(fromBase64Digits(digits) !== undefined).toBe(/[\w+/-]/.test(String.fromCharCode(byte)));
  }
});
