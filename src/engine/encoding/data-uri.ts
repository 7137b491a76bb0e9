import { fromBase64, latin1, utf8 } from './bytes.ts';

/** The content of a `data:` URL, read as browsers do (Fetch Standard, 6). Undefined for any other text. */
export function decodeDataUri(uri: string): Uint8Array | undefined {
  const [head] = /^\s*data:[^,]*,/i.exec(uri) ?? [];
  if (head === undefined) return undefined;
  const body = uri.slice(head.length);
  if (/;\s*base64\s*,$/i.test(head)) return fromBase64(unescaped(body).replace(/\s+/g, ''));
  const text = unescaped(latin1(utf8(body)));
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

function unescaped(text: string): string {
  return text.replace(/%([0-9a-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
}
