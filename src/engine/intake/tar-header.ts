// The headers of ustar, pax (POSIX.1-2001) and GNU tar.
import { hasMagic, latin1 } from '../encoding/bytes.ts';
import { decodeUtf8 } from '../encoding/text.ts';
import { MalformedError } from '../errors.ts';

export const BLOCK_BYTES = 512;

const SPARSE = 'GNU.sparse.';

export const TYPE = {
  file: '0',
  hardLink: '1',
  symbolicLink: '2',
  folder: '5',
  contiguousFile: '7',
  sparseFile: 'S',
  pax: 'x',
  globalPax: 'g',
  longName: 'L',
  longTarget: 'K',
  volumeLabel: 'V',
  incrementalFolder: 'D',
};

export interface TarHeader {
  path: string;
  linkpath: string;
  size: number;
  type: string;
  /** The pax records that start with `GNU.sparse.`, without that, in order. */
  sparse?: [key: string, value: string][];
}

/** Whether this is an extension header, which describes the entry after it. */
export function isExtension({ type }: TarHeader): boolean {
  return [TYPE.pax, TYPE.globalPax, TYPE.longName, TYPE.longTarget].includes(type);
}

/**
 * Whether the entry is a file, folder, link or volume label. Folders and links that declare a size are excluded,
 * because tools disagree on whether content follows them.
 */
export function isOrdinary({ type, size }: TarHeader): boolean {
  if ([TYPE.file, TYPE.contiguousFile, TYPE.sparseFile, TYPE.incrementalFolder].includes(type)) return true;
  return size === 0 && [TYPE.hardLink, TYPE.symbolicLink, TYPE.folder, TYPE.volumeLabel].includes(type);
}

export function readTarHeader(block: Uint8Array): TarHeader {
  if (checksumOf(block) !== readNumber(block.subarray(148, 156)))
    throw new MalformedError('one of its headers is damaged');
  const name = readName(block.subarray(0, 100));
  const prefix = hasMagic(block, 'ustar\0', 257) ? readName(block.subarray(345, 500)) : '';
  return {
    path: prefix ? `${prefix}/${name}` : name,
    linkpath: readName(block.subarray(157, 257)),
    size: readNumber(block.subarray(124, 136)),
    type: readName(block.subarray(156, 157)) || TYPE.file,
  };
}

/** What an extension entry changes about the entry after it. */
export function readTarExtension(type: string, content: Uint8Array): Partial<TarHeader> {
  if (type === TYPE.longName) return { path: readName(content) };
  if (type === TYPE.longTarget) return { linkpath: readName(content) };
  const changes: Partial<TarHeader> = {};
  for (let at = 0; at < content.length;) {
    const [prefix, digits, key] = /^(\d+) ([^=]*)=/.exec(latin1(content.subarray(at, at + 512))) ?? [];
    const length = Number(digits);
    if (!prefix || length <= prefix.length) throw new MalformedError('one of its extended headers is damaged');
    const value = readName(content.subarray(at + prefix.length, at + length - 1));
    if (key === 'path' || key === 'linkpath') changes[key] = value;
    if (key === 'size') changes.size = readDecimal(value);
    if (key?.startsWith(SPARSE)) (changes.sparse ??= []).push([key.slice(SPARSE.length), value]);
    at += length;
  }
  if (type === TYPE.globalPax && Object.keys(changes).length > 0)
    throw new MalformedError('it renames or resizes all its entries');
  return changes;
}

/** The sum of the bytes, with the checksum's own field counted as spaces. */
function checksumOf(block: Uint8Array): number {
  let sum = 0;
  for (let at = 0; at < BLOCK_BYTES; at++) sum += at >= 148 && at < 156 ? 0x20 : (block[at] ?? 0);
  return sum;
}

function readName(field: Uint8Array): string {
  const end = field.indexOf(0);
  if (end === 0) return '';
  const bytes = end < 0 ? field : field.subarray(0, end);
  return decodeUtf8(bytes) ?? latin1(bytes);
}

/** Octal digits, or GNU's base 256 for sizes from 8 GiB. */
export function readNumber(field: Uint8Array): number {
  if (field[0] === 0x80) return checkedSize(field.subarray(1).reduce((sum, byte) => sum * 256 + byte, 0));
  return checkedSize(Number(`0o0${readName(field).trim()}`));
}

export function readDecimal(text: string): number {
  return checkedSize(/^\d+$/.test(text) ? Number(text) : NaN);
}

function checkedSize(size: number): number {
  if (!Number.isSafeInteger(size)) throw new MalformedError('one of its headers is damaged');
  return size;
}
