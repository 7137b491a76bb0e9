// A strict CBOR reader (RFC 8949). It accepts every well-formed encoding, since signers use non-minimal heads and
// indefinite lengths. It refuses what two readers could interpret differently: repeated keys, bad UTF-8, trailing
// bytes.
import { CutOffError, MalformedError, SealcheckError } from '../errors.ts';
import { enforceOnPart } from '../limits.ts';
import { concat, viewOf } from './bytes.ts';
import { toFullNotation } from './cbor-notation.ts';
import { type Cbor, CborFloat, type CborMap, CborSimple, CborTag, MAJOR } from './cbor-value.ts';
import { decodeUtf8 } from './text.ts';

const INDEFINITE = 31;
const BREAK = 0xff;
const SUBJECT = 'A CBOR message';

/** The one item that fills `bytes`. Byte strings are views of the input. Throws a `MalformedError`. */
export function readCbor(bytes: Uint8Array): Cbor {
  return new CborReader(bytes).document();
}

/** Like `readCbor`, but returns undefined if the bytes are not CBOR or exceed a limit. */
export function sniffCbor(bytes: Uint8Array): Cbor | undefined {
  try {
    return readCbor(bytes);
  } catch (error) {
    if (error instanceof MalformedError || error instanceof SealcheckError) return undefined;
    throw error;
  }
}

class CborReader {
  readonly #bytes: Uint8Array;
  #at = 0;
  #items = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  document(): Cbor {
    const value = this.#item(1);
    if (this.#at < this.#bytes.length) throw new MalformedError('more bytes follow the end of its CBOR');
    return value;
  }

  #item(depth: number): Cbor {
    enforceOnPart('cborDepth', depth, SUBJECT);
    const [major, info] = this.#initial();
    switch (major) {
      case MAJOR.unsigned:
        return this.#argument(info);
      case MAJOR.negative:
        return narrow(-1n - BigInt(this.#argument(info)));
      case MAJOR.bytes:
        return info === INDEFINITE ? concat(this.#chunks(major)) : this.#string(info);
      case MAJOR.text:
        return info === INDEFINITE ? this.#chunks(major).map(textOf).join('') : textOf(this.#string(info));
      case MAJOR.array:
        return this.#array(info, depth);
      case MAJOR.map:
        return this.#map(info, depth);
      case MAJOR.tag:
        return new CborTag(this.#argument(info), this.#item(depth + 1));
      default:
        return this.#simple(info);
    }
  }

  #array(info: number, depth: number): Cbor[] {
    const array: Cbor[] = [];
    this.#repeat(info, () => array.push(this.#item(depth + 1)));
    return array;
  }

  #map(info: number, depth: number): CborMap {
    const map: CborMap = new Map();
    let compoundKeys: Set<string> | undefined;
    this.#repeat(info, () => {
      const key = this.#item(depth + 1);
      if (typeof key === 'object' && key !== null) {
        const spelling = toFullNotation(key);
        if (compoundKeys?.has(spelling)) throw new RepeatedKeyError('a CBOR map in it has the same key twice');
        (compoundKeys ??= new Set()).add(spelling);
      } else if (map.has(key)) {
        const name = typeof key === 'string' ? JSON.stringify(key.slice(0, 80)) : String(key);
        throw new RepeatedKeyError(`a CBOR map in it has the label ${name} twice`);
      }
      map.set(key, this.#item(depth + 1));
    });
    return map;
  }

  #chunks(major: number): Uint8Array[] {
    const chunks: Uint8Array[] = [];
    this.#repeat(INDEFINITE, () => {
      const [chunkMajor, info] = this.#initial();
      if (chunkMajor !== major) throw illFormed();
      chunks.push(this.#string(info));
    });
    return chunks;
  }

  #simple(info: number): Cbor {
    if (info === 20 || info === 21) return info === 21;
    if (info === 22) return null;
    if (info < 24) return new CborSimple(info);
    if (info === 25) return new CborFloat(halfFloat(viewOf(this.#take(2)).getUint16(0)));
    if (info === 26) return new CborFloat(viewOf(this.#take(4)).getFloat32(0));
    if (info === 27) return new CborFloat(viewOf(this.#take(8)).getFloat64(0));
    const value = info === 24 ? this.#byte() : 0;
    if (value < 32) throw illFormed();
    return new CborSimple(value);
  }

  /** Calls `read` for each element. Nothing is preallocated, so a false length just hits the end of the input. */
  #repeat(info: number, read: () => unknown): void {
    if (info === INDEFINITE) {
      while (this.#bytes[this.#at] !== BREAK) read();
      this.#at++;
    } else {
      for (let left = Number(this.#argument(info)); left > 0; left--) read();
    }
  }

  #initial(): [major: number, info: number] {
    enforceOnPart('cborItems', ++this.#items, SUBJECT);
    const initial = this.#byte();
    return [initial >> 5, initial & 31];
  }

  #argument(info: number): number | bigint {
    if (info < 24) return info;
    if (info > 27) throw illFormed();
    if (info === 27) return narrow(viewOf(this.#take(8)).getBigUint64(0));
    let value = 0;
    for (let left = 1 << (info - 24); left > 0; left--) value = value * 256 + this.#byte();
    return value;
  }

  #string(info: number): Uint8Array {
    return this.#take(Number(this.#argument(info)));
  }

  #byte(): number {
    const byte = this.#bytes[this.#at++];
    if (byte === undefined) throw new CutOffError();
    return byte;
  }

  #take(length: number): Uint8Array {
    if (length > this.#bytes.length - this.#at) throw new CutOffError();
    return this.#bytes.subarray(this.#at, (this.#at += length));
  }
}

export class RepeatedKeyError extends MalformedError {}

function narrow(integer: bigint): number | bigint {
  return Number.isSafeInteger(Number(integer)) ? Number(integer) : integer;
}

function textOf(bytes: Uint8Array): string {
  const text = decodeUtf8(bytes);
  if (text === undefined) throw new MalformedError('a text string in its CBOR is not UTF-8');
  return text;
}

/** IEEE 754 binary16. */
function halfFloat(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  if (exponent === 31) return fraction === 0 ? sign * Infinity : NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -24 : (fraction + 1024) * 2 ** (exponent - 25));
}

function illFormed(): MalformedError {
  return new MalformedError('it is not well-formed CBOR');
}
