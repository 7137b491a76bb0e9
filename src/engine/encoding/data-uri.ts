import { fromBase64, fromLatin1, latin1, utf8 } from './bytes.ts';

/** The content of a `data:` URL, read as browsers do (Fetch Standard, 6). Undefined for any other text. */
export function decodeDataUri(uri: string): Uint8Array | undefined {
  const [head] = /^\s*data:[^,]*,/i.exec(uri) ?? [];
  if (head === undefined) return undefined;
  const body = uri.slice(head.length);
  if (/;\s*base64\s*,$/i.test(head)) return fromBase64(unescaped(body).replace(/\s+/g, ''));
  return fromLatin1(unescaped(latin1(utf8(body))));
}

function unescaped(text: string): string {
  return text.replace(/%([0-9a-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
}
