import { toHex } from './bytes.ts';
import { type Cbor, CborFloat, CborSimple, CborTag, UNDEFINED } from './cbor-value.ts';

const MAX_SHOWN_BYTES = 64;
const MAX_CHARACTERS = 600;

/** The diagnostic notation of RFC 8949, section 8, truncated if it is long. */
export function toNotation(value: Cbor): string {
  let text = '';
  for (const piece of pieces(value, true)) {
    text += piece;
    if (text.length > MAX_CHARACTERS) return `${text.slice(0, MAX_CHARACTERS)}…`;
  }
  return text;
}

/** The diagnostic notation without truncation. Two items are equal if their full notations are. */
export function toFullNotation(value: Cbor): string {
  return [...pieces(value, false)].join('');
}

function* pieces(value: Cbor, isShort: boolean): Generator<string> {
  if (Array.isArray(value) || value instanceof Map) {
    const isMap = value instanceof Map;
    let separator = '';
    yield isMap ? '{' : '[';
    for (const [key, item] of value.entries()) {
      yield separator;
      if (isMap) yield `${isShort ? toNotation(key) : toFullNotation(key)}: `;
      yield* pieces(item, isShort);
      separator = ', ';
    }
    yield isMap ? '}' : ']';
  } else if (value instanceof CborTag) {
    yield `${value.tag}(`;
    yield* pieces(value.content, isShort);
    yield ')';
  } else if (value instanceof Uint8Array) {
    yield isShort && value.length > MAX_SHOWN_BYTES ? `(${value.length} bytes)` : `h'${toHex(value)}'`;
  } else if (value instanceof CborFloat) {
    yield Number.isInteger(value.float) ? value.float.toFixed(1) : String(value.float);
  } else if (value instanceof CborSimple) {
    yield value.simple === UNDEFINED ? 'undefined' : `simple(${value.simple})`;
  } else {
    yield typeof value === 'string' ? JSON.stringify(isShort ? value.slice(0, MAX_CHARACTERS) : value) : String(value);
  }
}
