import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { toNotation } from '../../src/engine/encoding/cbor-notation.ts';
import { writeCbor } from '../../src/engine/encoding/cbor-write.ts';
import { readCbor, sniffCbor } from '../../src/engine/encoding/cbor.ts';
import { MalformedError, attempt } from '../../src/engine/errors.ts';
import { hex } from './support.ts';
import { seeded } from '../support/property.ts';

describe('the CBOR reader', () => {
  it.each([
    ['1b 0000000000000001', '1'],
    ['1b ffffffffffffffff', '18446744073709551615'],
    ['3b ffffffffffffffff', '-18446744073709551616'],
    ['f9 3e00', '1.5'],
    ['f9 0001', '5.960464477539063e-8'],
    ['f9 fc00', '-Infinity'],
    ['fa 47c35000', '100000.0'],
    ['5f 420102 4103 ff', "h'010203'"],
    ['7f 6161 6162 ff', '"ab"'],
    ['9f 01 bf 01 f6 ff ff', '[1, {1: null}]'],
    ['a3 01 f4 6131 f5 f93c00 f7', '{1: false, "1": true, 1.0: undefined}'],
    ['d8 40 41 00', "64(h'00')"],
    ['f8 ff', 'simple(255)'],
  ])('reads %s as %s', (bytes, notation) => {
    expect(toNotation(readCbor(hex(bytes)))).toBe(notation);
  });

  it.each([
    ['a key twice, spelt in two ways', 'a2 01 00 1801 00'],
    ['a byte-string key twice', 'a2 4100 00 5f4100ff 00'],
    ['trailing bytes', '01 01'],
    ['a length past the end', '5b ffffffffffffffff'],
    ['a count past the end', '9b ffffffffffffffff 00'],
    ['text that is not UTF-8', '61 ff'],
    ['a character split between chunks', '7f 61c3 61a9 ff'],
    ['a chunk of another type', '5f 6161 ff'],
    ['nested chunks', '5f 5f ff ff'],
    ['a stray break', '81 ff'],
    ['a key without a value', 'bf 01 ff'],
    ['a reserved head', '1c'],
    ['a long form of a short simple value', 'f8 14'],
    ['nothing', ''],
  ])('refuses %s', (_, bytes) => {
    expect(() => readCbor(hex(bytes))).toThrow(MalformedError);
  });

  it('stops at its limits, which a sniff takes as "not CBOR"', () => {
    for (const bytes of [new Uint8Array(100_000).fill(0x81), new Uint8Array(1_100_000).fill(0x9f, 0, 1)]) {
      expect(() => readCbor(bytes)).toThrow(expect.objectContaining({ code: 'limit' }));
      expect(sniffCbor(bytes)).toBeUndefined();
    }
  });

  it('writes the shortest head at each boundary', () => {
    expect(writeCbor([23, 24, 255, 256, 65535, 65536, 2 ** 32 - 1, 2 ** 32, -25])).toEqual(
      hex('89 17 1818 18ff 190100 19ffff 1a00010000 1affffffff 1b0000000100000000 3818'),
    );
  });

  it.each([
    ['a byte string and a map, with no tag', '82 4101 a1 01 02'],
    ['a whole float as a float', 'fb 3ff0000000000000'],
    ['both ends of four-byte negatives', '83 3a80000000 3affffffff 3b0000000100000000'],
    ['a tag around undefined', 'd2 f7'],
  ])('writes %s', (_, bytes) => {
    expect(writeCbor(readCbor(hex(bytes)))).toEqual(hex(bytes));
  });

  it.each(['f0', 'db 0000000100000000 00', '3b ffffffffffffffff'])('refuses to write %s as something else', (bytes) => {
    expect(() => writeCbor(readCbor(hex(bytes)))).toThrow(MalformedError);
  });

  it('does not write over what it wrote before', () => {
    const payloads = [10, 100_000, 10, 100_000].map((size, index) => new Uint8Array(size).fill(index));
    expect(payloads.map(writeCbor).map((bytes) => readCbor(bytes))).toEqual(payloads);
  });

  it('tells apart long keys that differ only at their end', () => {
    const key = (last: string) => `590400 ${'00'.repeat(1023)}${last}`;
    expect(readCbor(hex(`a2 ${key('01')} 00 ${key('02')} 00`))).toHaveProperty('size', 2);
  });

  it('either refuses bytes, or reads what it can write and read again', () => {
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 6 }), (bytes) => {
        const item = attempt(() => readCbor(bytes));
        if (item instanceof MalformedError || toNotation(item).includes('simple')) return;
        expect(readCbor(writeCbor(item))).toEqual(item);
      }),
      seeded(5000),
    );
  });
});
