import { bn254 } from '@noble/curves/bn254.js';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { groth16Verifier } from '../../src/engine/crypto/groth16.ts';
import { jcs } from '../../src/engine/encoding/jcs.ts';
import { MalformedError } from '../../src/engine/errors.ts';
import { Needle } from '../../src/engine/formats/receiz/needle.ts';
import { seeded } from '../support/property.ts';
import { inPieces } from './check.ts';

describe('canonical JSON', () => {
  test('sorts names by UTF-16 unit, numeric ones too', () => {
    expect(jcs({ '\ufb33': 1, '😀': 2, 9: 3, 10: 4, '\r': 5, gone: undefined })).toBe(
      '{"\\r":5,"10":4,"9":3,"😀":2,"\ufb33":1}',
    );
  });

  test('writes numbers and text as ECMAScript does', () => {
    expect(jcs([1e30, 4.5, 2e-3, 1e-27, -0, '€/\x0f"', { b: [null], a: true }])).toBe(
      '[1e+30,4.5,0.002,1e-27,0,"€/\\u000f\\"",{"a":true,"b":[null]}]',
    );
  });
});

describe('Groth16, under a key whose secrets are known', () => {
  const { Fr, Fp, Fp2 } = bn254.fields;
  const g1 = (scalar: bigint) => {
    const { x, y } = bn254.G1.Point.BASE.multiply(scalar).toAffine();
    return [x, y, 1n].map(String);
  };
  type Pair = { c0: bigint; c1: bigint };
  const pairs = ({ x, y }: { x: Pair; y: Pair }) => [x, y, Fp2.ONE].map(({ c0, c1 }) => [c0, c1].map(String));
  const g2 = (scalar: bigint) => pairs(bn254.G2.Point.BASE.multiply(scalar).toAffine());
  const [alpha, beta, gamma, delta] = [2n, 3n, 5n, 7n];
  const verifier = groth16Verifier({
    vk_alpha_1: g1(alpha),
    vk_beta_2: g2(beta),
    vk_gamma_2: g2(gamma),
    vk_delta_2: g2(delta),
    IC: [11n, 13n, 17n].map(g1),
  });
  /** With B the generator and C = 19, A = alpha·beta + inputs·gamma + C·delta. */
  const prove = (first: bigint, second: bigint) => ({
    pi_a: g1(Fr.create(alpha * beta + (11n + 13n * first + 17n * second) * gamma + 19n * delta)),
    pi_b: g2(1n),
    pi_c: g1(19n),
  });
  const proof = prove(4n, 6n);

  test('accepts a proof for its own signals alone, in their order', () => {
    expect([verifier(proof, ['4', '6']), verifier(proof, ['6', '4']), verifier(proof, ['4', '7'])]).toEqual([
      true,
      false,
      false,
    ]);
  });

  test('copes with a signal of zero, and with signals that cancel out', () => {
    const cancelling = Fr.div(Fr.neg(11n), 13n);
    expect(verifier(prove(cancelling, 0n), [String(cancelling), '0'])).toBe(true);
  });

  /** The twist has far more points than the group, so the first one found lies outside it. */
  function outsideGroup() {
    for (let c0 = 1n; ; c0++) {
      const x = { c0, c1: 0n };
      const square = Fp2.add(Fp2.pow(x, 3n), bn254.G2.Point.CURVE().b);
      if (Fp2.eql(Fp2.pow(square, (Fp2.ORDER - 1n) / 2n), Fp2.ONE)) return pairs({ x, y: Fp2.sqrt(square) });
    }
  }

  test.each([
    ['a signal past the order', {}, [String(4n + Fr.ORDER), '6']],
    ['a signal in hex', {}, ['0x4', '6']],
    [
      'a coordinate past the field',
      { pi_c: proof.pi_c.with(0, String(BigInt(proof.pi_c[0]!) + Fp.ORDER)) },
      ['4', '6'],
    ],
    ['the neutral point', { pi_a: ['0', '0', '1'] }, ['4', '6']],
    ['a projective point', { pi_a: proof.pi_a.with(2, '2') }, ['4', '6']],
    ['a point on the twist but outside the group', { pi_b: outsideGroup() }, ['4', '6']],
  ])('refuses %s', (_, changes, signals) => {
    expect(() => verifier({ ...proof, ...changes }, signals)).toThrow(MalformedError);
  });
});

test('a needle finds what a plain search does, across any pieces', async () => {
  const text = (minLength: number, maxLength: number) =>
    fc.string({ unit: fc.constantFrom('a', 'b'), minLength, maxLength });
  await fc.assert(
    fc.asyncProperty(text(2, 6), text(0, 60), fc.integer({ min: 1, max: 9 }), async (needle, haystack, step) => {
      const expected = [...haystack].flatMap((_, at) => (haystack.startsWith(needle, at) ? at : []));
      const pieces = (content: string) => inPieces(content, step).stream(0, content.length);
      expect(await new Needle(needle).positionsIn(pieces(haystack))).toEqual(expected);
      expect(await new Needle(needle, 'any-case').positionsIn(pieces(haystack.toUpperCase()))).toEqual(expected);
    }),
    seeded(300),
  );
});
