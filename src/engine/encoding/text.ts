import { hasMagic, latin1 } from './bytes.ts';

const strictUtf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
const lenientUtf8 = new TextDecoder();

/** Exact UTF-8, for text that is signed. Undefined where the bytes are not UTF-8. */
export function decodeUtf8(bytes: Uint8Array): string | undefined {
  try {
    return strictUtf8.decode(bytes);
  } catch {
    return undefined;
  }
}

/**
 * Text as people save it: UTF-8 or UTF-16, with or without a byte-order mark, and Windows-1252 where it is neither.
 * Set `partial` for the start of a file, which may end inside a character and is still UTF-8.
 */
export function decodeText(bytes: Uint8Array, partial = false): string {
  const wide = utf16Order(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  const body = hasMagic(bytes, '\xef\xbb\xbf') ? bytes.subarray(3) : bytes;
  return partial ? lenientUtf8.decode(body) : (decodeUtf8(body) ?? windows1252(body));
}

/**
 * Windows-1252 from 0x80 to 0x9f; the rest equals Latin-1. Decoded here because some releases of Node treat the whole
 * encoding as Latin-1.
 */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

function windows1252(bytes: Uint8Array): string {
  return latin1(bytes).replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252.charAt(character.charCodeAt(0) - 0x80));
}

export function utf16Order(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (hasMagic(bytes, '\xff\xfe')) return 'utf-16le';
  if (hasMagic(bytes, '\xfe\xff')) return 'utf-16be';
  // No byte-order mark. Every format read here starts with ASCII, so in UTF-16 every second byte is zero.
  const [a, b, c, d] = bytes;
  if (a && b === 0 && c && d === 0) return 'utf-16le';
  if (a === 0 && b && c === 0 && d) return 'utf-16be';
  return undefined;
}
