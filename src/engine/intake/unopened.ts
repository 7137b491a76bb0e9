// Recognises file types that may hold evidence but that Sealcheck does not open, to tell the user what to do.
import { latin1, viewOf } from '../encoding/bytes.ts';
import { UnsupportedError, asMalformed, orUndefined } from '../errors.ts';
import { UNPACK_IT } from './archive.ts';
import type { EvidenceFile } from './file.ts';

const SAVE_ATTACHMENTS = 'Save its attachments and pictures, and add those.';
const JOIN_PARTS = 'Put all its parts in one folder, unpack them with a tool such as 7-Zip, and add the result.';

/** Each kind is recognised by the start of its content, or by its name. */
const KINDS: { what: string; remedy: string; magic?: string; start?: RegExp; name?: RegExp }[] = [
  {
    what: 'one part of a split archive',
    remedy: JOIN_PARTS,
    magic: 'PK\x07\x08',
    name: /\.(?:z\d\d|(?:zip|7z|gz|tgz|tar|zst)\.(?:\d{2,3}|a[a-z]))$/i,
  },
  { what: 'compressed with xz', remedy: UNPACK_IT, magic: '\xfd7zXZ\0' },
  { what: 'compressed with bzip2', remedy: UNPACK_IT, start: /^BZh\d1AY&SY/ },
  { what: 'a 7z archive', remedy: UNPACK_IT, magic: '7z\xbc\xaf\x27\x1c' },
  { what: 'a RAR archive', remedy: UNPACK_IT, magic: 'Rar!\x1a\x07' },
  { what: 'a BMP picture', remedy: 'Save it as PNG, and add that.', start: /^BM.{4}\0{4}.{5}\0{3}/s },
  {
    what: 'an e-mail',
    remedy: SAVE_ATTACHMENTS,
    start: /^(?:From \S+ \w{3} |(?:Received|Return-Path|Delivered-To|MIME-Version): )/i,
    name: /\.(?:eml|msg|mbox)$/i,
  },
  {
    what: 'a Jupyter notebook',
    remedy: 'Export it as HTML or PDF, and add that.',
    start: /^\{\s*"cells"\s*:/,
    name: /\.ipynb$/i,
  },
];

/** Explains why the file was not opened, if it is one of `KINDS`. Its `head` must be loaded. */
export async function whyUnopened(file: EvidenceFile): Promise<UnsupportedError | undefined> {
  const head = latin1(file.head.subarray(0, 64));
  const kind = (await isLastPart(file))
    ? KINDS[0]
    : KINDS.find(
        ({ magic, start, name }) => (!!magic && head.startsWith(magic)) || start?.test(head) || name?.test(file.name),
      );
  return kind && new UnsupportedError(`it is ${kind.what}, which Sealcheck does not open`, kind.remedy);
}

/**
 * Whether this is the last part of a split ZIP. Such a part has no magic at its start, but its end record gives a disk
 * number (APPNOTE 4.3.16).
 */
async function isLastPart(file: EvidenceFile): Promise<boolean> {
  const tail = /\.zip$/i.test(file.name) ? orUndefined(await file.tail().catch(asMalformed)) : undefined;
  const end = tail ? latin1(tail).lastIndexOf('PK\x05\x06', tail.length - 22) : -1;
  return !!tail && end >= 0 && tail.length >= 22 && ![0, 0xffff].includes(viewOf(tail).getUint16(end + 4, true));
}
