// The headers of ustar, pax (POSIX.1-2001) and GNU tar.
import { hasMagic, latin1 } from '../encoding/bytes.ts';
import { decodeUtf8 } from '../encoding/text.ts';
import { MalformedError } from '../errors.ts';

export const BLOCK_BYTES = 512;

export interface TarHeader {
  path: string;
  linkpath: string;
  size: number;
  type: string;
}

export function readTarHeader(block: Uint8Array): TarHeader {
  const checksum = block.reduce((sum, byte, index) => sum + (index >= 148 && index < 156 ? 0x20 : byte), 0);
  if (checksum !== readNumber(block.subarray(148, 156))) throw new MalformedError('one of its headers is damaged');
  const name = readName(block.subarray(0, 100));
  const prefix = hasMagic(block, 'ustar\0', 257) ? readName(block.subarray(345, 500)) : '';
  return {
    path: prefix ? `${prefix}/${name}` : name,
    linkpath: readName(block.subarray(157, 257)),
    size: readNumber(block.subarray(124, 136)),
    type: readName(block.subarray(156, 157)) || '0',
  };
}

/** What an extension entry (type x, g, L or K) changes about the entry after it. */
export function readTarExtension(type: string, content: Uint8Array): Partial<TarHeader> {
  if (type === 'L') return { path: readName(content) };
  if (type === 'K') return { linkpath: readName(content) };
  const changes: Partial<TarHeader> = {};
  for (let at = 0; at < content.length;) {
    const [prefix, digits, key] = /^(\d+) ([^=]*)=/.exec(latin1(content.subarray(at, at + 512))) ?? [];
    const length = Number(digits);
    if (!prefix || length <= prefix.length) throw new MalformedError('one of its extended headers is damaged');
    const value = readName(content.subarray(at + prefix.length, at + length - 1));
    if (key === 'path' || key === 'linkpath') changes[key] = value;
    if (key === 'size') changes.size = checkedSize(/^\d+$/.test(value) ? Number(value) : NaN);
    if (key?.startsWith('GNU.sparse')) changes.type = 'S';
    at += length;
  }
  if (type === 'g' && Object.keys(changes).length > 0)
    throw new MalformedError('it renames or resizes all its entries');
  return changes;
}

function readName(field: Uint8Array): string {
  const end = field.indexOf(0);
  const bytes = end < 0 ? field : field.subarray(0, end);
  return decodeUtf8(bytes) ?? latin1(bytes);
}

/** Octal digits, or GNU's base 256 for sizes from 8 GiB. */
function readNumber(field: Uint8Array): number {
  if (field[0] === 0x80) return checkedSize(field.subarray(1).reduce((sum, byte) => sum * 256 + byte, 0));
  return checkedSize(Number(`0o0${readName(field).trim()}`));
}

function checkedSize(size: number): number {
  if (!Number.isSafeInteger(size)) throw new MalformedError('one of its headers is damaged');
  return size;
}
