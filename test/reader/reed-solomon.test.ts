import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { decodeReedSolomon, decodeWithErasures, encodeReedSolomon } from '../../src/engine/encoding/reed-solomon.ts';
import { decodeRing, encodeRing } from '../../src/engine/formats/seal/ring.ts';
import { tabulate } from '../../src/engine/imaging/series.ts';
import { seeded } from '../support/property.ts';

const RUNS = seeded(300);
const ID = '00112233-4455-4677-8899-aabbccddeeff';
const first = (count: number) => tabulate(count, (index) => index);
const spoil = (word: Uint8Array, count: number) => word.map((byte, at) => (at < count ? byte ^ (37 + at) : byte));

describe.each([
  ['the ring', 16, 16],
  ['a barcode block', 37, 22],
])('the code of %s', (_, length, parity) => {
  const size = length + parity;
  const bytes = (count: number) => fc.uint8Array({ minLength: count, maxLength: count });
  const order = fc.shuffledSubarray(first(size), { minLength: size });

  test('corrects every mix of errors and erasures that its parity allows', () => {
    const property = fc.property(bytes(length), bytes(size), order, fc.nat(parity), (data, noise, places, erased) => {
      const word = encodeReedSolomon(data, parity);
      // An erased byte may happen to be right. A wrong one never is.
      for (const at of places.slice(0, erased)) word[at] ^= noise[at];
      for (const at of places.slice(erased, erased + ((parity - erased) >> 1))) word[at] ^= noise[at] || 1;
      expect(decodeReedSolomon(word, parity, places.slice(0, erased))).toEqual(data);
    });
    fc.assert(property, RUNS);
  });

  test('refuses one error too many, and more erasures than parity', () => {
    const word = encodeReedSolomon(new Uint8Array(length).fill(7), parity);
    expect(decodeReedSolomon(spoil(word, parity / 2 + 1), parity)).toBeUndefined();
    expect(decodeReedSolomon(word, parity, first(parity + 1))).toBeUndefined();
  });

  test('finds no codeword in noise, however many bytes are in doubt', () => {
    const property = fc.property(fc.noBias(bytes(size)), order, (noise, doubts) => {
      expect(decodeReedSolomon(noise, parity, doubts.slice(0, parity))).toBeDefined();
      expect(decodeWithErasures(noise, parity, doubts)).toBeUndefined();
    });
    fc.assert(property, RUNS);
  });
});

test('the ring of the worked example', () => {
  const expected = '82d7e8734851ad72eab75c2eee15313a85f73f47c83d98f55687542c20d2f005';
  expect(Buffer.from(encodeRing(ID)).toString('hex')).toBe(expected);
});

test('a ring survives 8 wrong bytes, or 10 that are known to be in doubt', () => {
  const ring = encodeRing(ID);
  expect(decodeRing(spoil(ring, 8))).toBe(ID);
  expect(decodeRing(spoil(ring, 9))).toBeUndefined();
  expect(decodeRing(spoil(ring, 10), first(10))).toBe(ID);
  expect(decodeRing(spoil(ring, 14), first(14))).toBeUndefined();
});
