// JPEG structures with Exif data, for Receiz's normal forms. They hold no picture.
import { join, trailerOf } from './receiz-carriers.ts';
import { type Content, type Members, type TestRoot, signBundle } from './receiz.ts';

export function segment(marker: number, ...data: Content[]) {
  const body = join(...data);
  return join(Uint8Array.of(0xff, marker, (body.length + 2) >> 8, (body.length + 2) & 0xff), body);
}

export const XMP = segment(0xe1, 'http://ns.adobe.com/xap/1.0/\0<x:xmpmeta/>');
export const PHOTOSHOP = segment(0xed, 'Photoshop 3.0\0', '8BIM');
export const COLOUR_PROFILE = segment(0xe2, 'ICC_PROFILE\0');
export const SCAN = join(segment(0xda, '\x01\x01'), Uint8Array.of(1, 0xff, 0, 2, 0xff, 0xd0, 3));

export function jpeg(...segments: Uint8Array[]) {
  return join(Uint8Array.of(0xff, 0xd8), ...segments, SCAN, Uint8Array.of(0xff, 0xd9));
}

/** `file` under a seal that was made for the normal form `signed`. */
export function sealJpeg(root: TestRoot, file: Uint8Array, signed = file, version = 6, more: Members = {}) {
  const normalization = version === 1 ? 'jpeg-adobe-xmp-app1-v1' : `jpeg-ios-photos-carrier-v${version}`;
  const artifactBasis = { algorithm: 'sha256', normalization };
  return join(file, trailerOf(signBundle(root, signed, { signed: { artifactBasis, ...more } })));
}

/** Numbers for SHORT, LONG and the rationals, bytes for ASCII and UNDEFINED, and a list of tags for a pointer. */
export type Tag = [tag: number, type: number, value: number[] | Buffer | { tags: Tag[] }];

export const below = (pointer: number, ...tags: Tag[]): Tag => [pointer, 4, { tags }];

/** The Exif tags that the iOS camera roll adds. */
export const CAMERA_ROLL_TAGS: Tag[] = [
  [0x9000, 7, Buffer.from('0221')],
  [0x9101, 7, Buffer.from('\x01\x02\x03\0')],
  [0xa000, 7, Buffer.from('0100')],
  [0xa406, 3, [0]],
];

/** A table at `start`, followed by its values and the tables below it. */
function table(tags: Tag[], start: number, little: boolean, followed = false): Buffer {
  const number = (bytes: number, value: number) => {
    const encoded = Buffer.alloc(4);
    encoded.writeUInt32BE(value >>> 0);
    return little ? encoded.subarray(4 - bytes).reverse() : encoded.subarray(4 - bytes);
  };
  const end = start + 6 + 12 * tags.length;
  let values = Buffer.alloc(0);
  const entries = tags.map(([tag, type, value]) => {
    const offset = end + values.length;
    const pointer = 'tags' in value;
    let data: Buffer;
    if (pointer) data = table(value.tags, offset, little);
    else data = Array.isArray(value) ? join(...value.map((each) => number(type === 3 ? 2 : 4, each))) : value;
    const count = pointer ? 1 : value.length / (type === 5 || type === 10 ? 2 : 1);
    if (data.length > 4) values = join(values, data);
    const field = data.length > 4 ? number(4, offset) : join(data, Buffer.alloc(4 - data.length));
    return join(number(2, tag), number(2, type), number(4, count), field);
  });
  return join(number(2, tags.length), ...entries, number(4, followed ? end + values.length : 0), values);
}

export function exif(tags: Tag[], { little = false, thumbnail = false, after = '' } = {}) {
  const parts = [Buffer.from(little ? 'II*\0\x08\0\0\0' : 'MM\0*\0\0\0\x08'), table(tags, 8, little, thumbnail)];
  if (thumbnail) {
    const start = join(...parts).length;
    const picture = Buffer.from('ffd80102ffd9', 'hex');
    const second: Tag[] = [
      [0x103, 3, [6]],
      [0x11a, 5, [72, 1]],
      [0x11b, 5, [72, 1]],
      [0x128, 3, [2]],
      [0x201, 4, [start + 6 + 6 * 12 + 16]],
      [0x202, 4, [picture.length]],
    ];
    parts.push(table(second, start, little), picture);
  }
  return segment(0xe1, 'Exif\0\0', ...parts, after);
}

/** Apple's maker note, with a UUID and 28 characters of base64. */
export function makerNote(assetId: string, photoId: string): Tag {
  const zeros = (length: number) => '\0'.repeat(length);
  const list = `bplist00\x5f\x10\x1c${photoId}\x08${zeros(6)}\x01\x01${zeros(7)}\x01${zeros(15)}\x27`;
  const tags: Tag[] = [
    [0x11, 2, Buffer.from(`${assetId}\0`)],
    [0x16, 7, Buffer.from(list)],
  ];
  return [0x927c, 7, join('Apple iOS\0\0\x01MM', table(tags, 14, false))];
}
