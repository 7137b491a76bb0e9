// This build of cbor-x needs no `eval`, which the app's content security policy forbids, and loads no native addon.
import { Encoder, Tag, addExtension } from 'cbor-x/index-no-eval';
import { MalformedError } from '../errors.ts';
import { type Cbor, CborFloat, CborSimple, CborTag, UNDEFINED } from './cbor-value.ts';

/** Members that cbor-x documents but leaves out of its type declarations. */
interface UntypedEncoderMembers {
  alwaysUseFloat: boolean;
  useBuffer(buffer: Uint8Array): void;
}

/** Without these options, cbor-x puts tags of its own on byte strings and maps. */
const encoder = new Encoder({ tagUint8Array: false, mapsAsObjects: false, useRecords: false }) as Encoder &
  UntypedEncoderMembers;
const scratch = encoder.encode(new Uint8Array(8192)) as Uint8Array;

// By default cbor-x writes 1.0 as the integer 1. This extension forces a float, and adds no tag.
addExtension({
  Class: CborFloat,
  encode({ float }: CborFloat, encode: (value: number) => void): void {
    encoder.alwaysUseFloat = true;
    encode(float);
    encoder.alwaysUseFloat = false;
  },
} as never);

/**
 * Encodes with shortest heads and definite lengths, as RFC 9052, section 9, requires for signed data. Maps keep their
 * order. Throws a `MalformedError` for what cbor-x cannot write: an unassigned simple value, a tag above 32 bits, and
 * -2^64.
 */
export function writeCbor(value: Cbor): Uint8Array {
  const written = encoder.encode(toEncodable(value)) as Uint8Array;
  // Otherwise cbor-x holds on to the buffer that it grew for the largest payload.
  encoder.useBuffer(scratch);
  const bytes = new Uint8Array(written.buffer, written.byteOffset, written.length);
  return written.buffer === scratch.buffer ? bytes.slice() : bytes;
}

function toEncodable(value: Cbor): unknown {
  if (typeof value === 'number' || typeof value === 'bigint') {
    if (value <= -(2 ** 64)) throw new MalformedError(`the integer ${value} cannot be written`);
    // cbor-x writes a `number` beyond 32 bits as a float, and every `bigint` in eight bytes.
    return value >= -(2 ** 32) && value < 2 ** 32 ? Number(value) : BigInt(value);
  }
  if (Array.isArray(value)) return value.map(toEncodable);
  if (value instanceof Map) return new Map([...value].map(([key, item]) => [toEncodable(key), toEncodable(item)]));
  if (value instanceof CborTag) {
    if (value.tag >= 2 ** 32) throw new MalformedError(`the tag ${value.tag} cannot be written`);
    return new Tag(toEncodable(value.content), Number(value.tag));
  }
  if (!(value instanceof CborSimple)) return value;
  if (value.simple !== UNDEFINED) throw new MalformedError(`the simple value ${value.simple} cannot be written`);
  return undefined;
}
