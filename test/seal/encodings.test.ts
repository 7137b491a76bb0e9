import fc from 'fast-check';
import { expect, it } from 'vitest';
import { fromBase45, toBase45 } from '../../src/engine/encoding/base45.ts';
import { MalformedError } from '../../src/engine/errors.ts';
import { decodeBarcode, encodeBarcode } from '../../src/engine/formats/seal/barcode.ts';
import { canonicalJson } from '../../src/engine/formats/seal/canonical-json.ts';
import { toRecord } from '../../src/engine/formats/seal/record.ts';
import { decodeRing, encodeRing } from '../../src/engine/formats/seal/ring.ts';
import { seeded } from '../support/property.ts';
import { newKey, sealRun } from '../support/seals.ts';

const { signed } = await sealRun(newKey(), { runId: '結'.repeat(20) });

it('sorts canonical JSON by code point, and escapes only what it must', () => {
  expect(canonicalJson({ '😀': '1', '\uffff': '2', b: 'é/\n"\u2028', '10': '3', '9': '4' })).toBe(
    '{"10":"3","9":"4","b":"é/\\n\\"\u2028","\uffff":"2","😀":"1"}',
  );
});

it('reads Base45 as RFC 9285 does', () => {
  expect(toBase45(Buffer.from('base-45'))).toBe('UJCLQE7W581');
  expect(['GGW', 'A', 'ab', 'Z9'].map(fromBase45)).toEqual([undefined, undefined, undefined, undefined]);
  fc.assert(
    fc.property(fc.uint8Array(), (bytes) => void expect(fromBase45(toBase45(bytes))).toEqual(bytes)),
    seeded(100),
  );
});

it('rebuilds the whole record from the barcode', () => {
  const text = encodeBarcode(signed);
  expect(decodeBarcode(text)).toEqual({ record: signed.record, signature: Uint8Array.from(signed.signature) });
  expect(() => decodeBarcode(text.slice(0, 60))).toThrow(MalformedError);
});

it('corrects 8 wrong bytes in a ring, and gives no id for more', () => {
  const damage = fc.uniqueArray(fc.tuple(fc.nat(31), fc.integer({ min: 1, max: 255 })), {
    selector: ([at]) => at,
    maxLength: 16,
    size: 'max',
  });
  fc.assert(
    fc.property(fc.uuid(), damage, (id, errors) => {
      const ring = encodeRing(id);
      for (const [at, flip] of errors) ring[at] ^= flip;
      expect(decodeRing(ring)).toBe(errors.length <= 8 ? id : undefined);
    }),
    seeded(200),
  );
});

it.each([
  { run_id: '' },
  { run_id: 'a'.repeat(61) },
  { run_id: 'a\u0085' },
  { run_id: '\ud800' },
  { issued_at: '2026-02-30T00:00:00Z' },
  { issued_at: '2026-01-01T24:00:00Z' },
  { issued_at: '2026-01-01T00:00:00+00:00' },
  { seal_id: signed.record.seal_id.replace(/./, 'A') },
  { public_key: 7 },
  { profile: 'seal2' },
])('refuses a record with %j', (changes) => {
  expect(() => toRecord({ ...signed.record, ...changes })).toThrow(MalformedError);
});
