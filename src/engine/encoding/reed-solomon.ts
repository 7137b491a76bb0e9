// The Reed-Solomon code of QR symbols: GF(256) under the polynomial 0x11D, with generator roots 2^0, 2^1 and so on.
// A codeword lists its highest power first. Every other polynomial here lists its lowest power first.

const EXP = new Uint8Array(510);
const LOG = new Uint8Array(256);
for (let power = 0, value = 1; power < 255; power++, value = (value << 1) ^ (value & 0x80 ? 0x11d : 0)) {
  EXP[power] = EXP[power + 255] = value;
  LOG[value] = power;
}

const twoTo = (power: number): number => EXP[power % 255] ?? 0;
const log = (value: number): number => LOG[value] ?? 0;
const times = (a: number, b: number): number => (a && b ? twoTo(log(a) + log(b)) : 0);
const divide = (a: number, b: number): number => times(a, twoTo(255 - log(b)));

/** The highest probability, per attempt, that `decodeWithErasures` may accept noise as a codeword. */
const MAX_RISK = 1e-10;

function evaluate(polynomial: readonly number[], x: number): number {
  let sum = 0;
  for (let power = polynomial.length - 1; power >= 0; power--) sum = times(sum, x) ^ (polynomial[power] ?? 0);
  return sum;
}

function multiply(a: readonly number[], b: readonly number[]): number[] {
  const product = new Array<number>(a.length + b.length - 1).fill(0);
  for (let i = 0; i < a.length; i++) {
    for (let j = 0; j < b.length; j++) product[i + j] = (product[i + j] ?? 0) ^ times(a[i] ?? 0, b[j] ?? 0);
  }
  return product;
}

function add(a: readonly number[], b: readonly number[]): number[] {
  return a.length < b.length ? add(b, a) : a.map((term, index) => term ^ (b[index] ?? 0));
}

/** The data followed by `parity` check bytes. */
export function encodeReedSolomon(data: Uint8Array, parity: number): Uint8Array {
  let generator = [1];
  for (let root = 0; root < parity; root++) generator = multiply(generator, [twoTo(root), 1]);
  let remainder = new Array<number>(parity).fill(0);
  for (const byte of data) {
    const factor = byte ^ (remainder.pop() ?? 0);
    remainder = add([0, ...remainder], multiply(generator, [factor])).slice(0, parity);
  }
  return Uint8Array.of(...data, ...remainder.reverse());
}

/**
 * Returns the data of the nearest codeword, if 2 × errors + erasures is at most `parity`. `erasures` are the indices of
 * unreliable bytes. Each erasure makes it more likely that noise decodes as a codeword.
 */
export function decodeReedSolomon(
  received: Uint8Array,
  parity: number,
  erasures: readonly number[] = [],
): Uint8Array | undefined {
  if (erasures.length > parity) return undefined;
  const word = Array.from(received).reverse();
  const syndromesOf = (): number[] => Array.from({ length: parity }, (_, root) => evaluate(word, twoTo(root)));
  const syndromes = syndromesOf();
  if (!syndromes.some(Boolean)) return received.slice(0, received.length - parity);
  const erased = erasures.map((index) => word.length - 1 - index);
  const { locator, degree } = findLocator(syndromes, erased);
  if (2 * degree - erased.length > parity) return undefined;

  // Chien's search for the locator's roots, and Forney's formula for the error at each.
  const evaluator = multiply(syndromes, locator).slice(0, parity);
  const derivative = locator.slice(1).map((coefficient, index) => (index % 2 === 0 ? coefficient : 0));
  for (const [power, byte] of word.entries()) {
    const root = twoTo(255 - power);
    if (evaluate(locator, root) !== 0) continue;
    word[power] = byte ^ times(twoTo(power), divide(evaluate(evaluator, root), evaluate(derivative, root)));
  }
  return syndromesOf().some(Boolean) ? undefined : Uint8Array.from(word.slice(parity).reverse());
}

/**
 * Decodes with no erasures first, then erases more and more of `unreliable` (byte indices, least reliable first). A
 * result that needed erasures is accepted only if enough parity remains that noise is very unlikely to produce it.
 */
export function decodeWithErasures(
  received: Uint8Array,
  parity: number,
  unreliable: readonly number[],
): Uint8Array | undefined {
  for (let count = 0; count <= Math.min(unreliable.length + 1, parity); count += 2) {
    const erasures = unreliable.slice(0, count);
    const data = decodeReedSolomon(received, parity, erasures);
    if (!data) continue;
    if (count === 0) return data;
    const codeword = encodeReedSolomon(data, parity);
    const errors = codeword.filter((byte, index) => byte !== received[index] && !erasures.includes(index)).length;
    // The fraction of all words that are at least this close to some codeword, counting only the bytes not erased.
    let risk = 256 ** (erasures.length - parity);
    for (let error = 0; error < errors; error++)
      risk *= (255 * (received.length - erasures.length - error)) / (error + 1);
    if (risk <= MAX_RISK) return data;
  }
  return undefined;
}

/** Berlekamp and Massey's algorithm, started from the erasures' own locator. */
function findLocator(syndromes: readonly number[], erased: readonly number[]): { locator: number[]; degree: number } {
  let locator = erased.reduce((product, power) => multiply(product, [1, twoTo(power)]), [1]);
  let earlier = locator;
  let degree = erased.length;
  for (let step = erased.length; step < syndromes.length; step++) {
    const discrepancy = locator.reduce((sum, term, index) => sum ^ times(term, syndromes[step - index] ?? 0), 0);
    earlier = [0, ...earlier];
    if (discrepancy === 0) continue;
    const next = add(locator, multiply(earlier, [discrepancy]));
    if (2 * degree <= step + erased.length) {
      earlier = multiply(locator, [divide(1, discrepancy)]);
      degree = step + 1 + erased.length - degree;
    }
    locator = next;
  }
  return { locator, degree };
}
