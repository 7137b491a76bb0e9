import { toBase64 } from '../../encoding/bytes.ts';
import type { BytesExhibit } from '../../report/exhibit.ts';
import { signedName } from './file-names.ts';

const PREVIEW = { bytes: 16 * 1024, lines: 40 };
const CONTROL = /[^\P{Cc}\t\r\n]/u;

export function payloadExhibit(bytes: Uint8Array, signatureName: string, signed: boolean): BytesExhibit {
  const text = new TextDecoder().decode(bytes.subarray(0, PREVIEW.bytes), { stream: true });
  const isText = !text.includes('\ufffd') && !CONTROL.test(text);
  const name = signedName(signatureName) ?? '';
  const hasExtension = /^[^.].*\./.test(name);
  return {
    kind: 'bytes',
    title: 'Payload',
    signed,
    fileName: hasExtension ? name : `${name || 'payload'}.${isText ? 'txt' : 'bin'}`,
    size: bytes.length,
    base64: toBase64(bytes),
    ...(isText && { preview: text.split(/\r\n?|\n/, PREVIEW.lines) }),
  };
}
