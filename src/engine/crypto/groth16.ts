// Groth16 verification on BN254, for keys and proofs in the JSON layout of snarkjs.
import { bn254 } from '@noble/curves/bn254.js';
import { type Json, type JsonObject, isJsonObject } from '../encoding/json.ts';
import { MalformedError } from '../errors.ts';

type G1 = typeof bn254.G1.Point.BASE;
type G2 = typeof bn254.G2.Point.BASE;
type Lines = ReturnType<typeof bn254.utils.calcPairingPrecomputes>;

/** Throws a `MalformedError` for a proof or a signal that is not well formed. */
export type Groth16Verifier = (proof: Json | undefined, signals: readonly Json[]) => boolean;

const { Fp, Fp12, Fr } = bn254.fields;

/** Returns a verifier for `key`. The work that depends only on the key is done once, here. */
export function groth16Verifier(key: JsonObject): Groth16Verifier {
  const alpha = readG1(key.vk_alpha_1);
  const beta = linesOf(key.vk_beta_2);
  const gamma = linesOf(key.vk_gamma_2);
  const delta = linesOf(key.vk_delta_2);
  const [constant, ...weights] = Array.isArray(key.IC) ? key.IC.map(readG1) : [];
  if (!constant) throw new MalformedError('its key has no points for the public signals');

  return (proof, signals) => {
    if (!isJsonObject(proof)) throw new MalformedError('it holds no points');
    if (signals.length !== weights.length) throw new MalformedError(`it does not have ${weights.length} signals`);
    const inputs = weights.reduce(
      (sum, weight, index) => sum.add(weight.multiplyUnsafe(readNumber(signals[index], Fr.ORDER))),
      constant,
    );
    // e(−A, B) · e(alpha, beta) · e(inputs, gamma) · e(C, delta) = 1
    return isNeutralProduct([
      [readG1(proof.pi_a).negate(), linesOf(proof.pi_b)],
      [alpha, beta],
      [inputs, gamma],
      [readG1(proof.pi_c), delta],
    ]);
  };
}

function isNeutralProduct(pairs: [G1, Lines][]): boolean {
  const terms = pairs
    .filter(([point]) => !point.is0())
    .map(([point, lines]): [Lines, bigint, bigint] => {
      const { x, y } = point.toAffine();
      return [lines, x, y];
    });
  return Fp12.eql(Fp12.finalExponentiate(bn254.millerLoopBatch(terms)), Fp12.ONE);
}

function linesOf(json: Json | undefined): Lines {
  const [x, y, z] = readList(json, 3).map((pair) => {
    const [c0, c1] = readList(pair, 2);
    return { c0: readNumber(c0, Fp.ORDER), c1: readNumber(c1, Fp.ORDER) };
  });
  if (!x || !y || z?.c0 !== 1n || z.c1 !== 0n) throw notAffine();
  return bn254.utils.calcPairingPrecomputes(requireInGroup(() => bn254.G2.Point.fromAffine({ x, y })));
}

function readG1(json: Json | undefined): G1 {
  const [x = 0n, y = 0n, z] = readList(json, 3).map((number) => readNumber(number, Fp.ORDER));
  if (z !== 1n) throw notAffine();
  return requireInGroup(() => bn254.G1.Point.fromAffine({ x, y }));
}

/**
 * Builds a point and checks that it is in the group and not neutral. `fromAffine` checks nothing, and treats (0, 0) as
 * the neutral point.
 */
function requireInGroup<P extends G1 | G2>(make: () => P): P {
  try {
    const point = make();
    point.assertValidity();
    if (!point.is0()) return point;
  } catch {
    // Fall through to the error below: noble has no error class of its own, and every failure here means the same.
  }
  throw new MalformedError('one of its points is not in the curve’s group');
}

function readList(json: Json | undefined, length: number): Json[] {
  if (!Array.isArray(json) || json.length !== length) throw notAffine();
  return json;
}

/** Rejects numbers at or above `bound`, which would be non-canonical encodings of smaller ones. */
function readNumber(json: Json | undefined, bound: bigint): bigint {
  const number = typeof json === 'string' && /^\d{1,78}$/.test(json) ? BigInt(json) : bound;
  if (number >= bound) throw new MalformedError('one of its numbers is not a decimal within its field');
  return number;
}

function notAffine(): MalformedError {
  return new MalformedError('one of its points is not written as x, y and 1');
}
