// Small archive writers that do as they are told, so that tests can make malformed archives too.
import { crc32, deflateRawSync, gzipSync } from 'node:zlib';
import type { Files } from './seals.ts';

type Entries = Files | [string | Uint8Array, string | Uint8Array][];

const entriesOf = (files: Entries) => (Array.isArray(files) ? files : Object.entries(files));

function little(...fields: [bytes: number, value: number][]) {
  return Buffer.concat(
    fields.map(([bytes, value]) => {
      const buffer = Buffer.alloc(8);
      buffer.writeBigUInt64LE(BigInt(value));
      return buffer.subarray(0, bytes);
    }),
  );
}

/** Names are written without the UTF-8 flag, as macOS writes them. An entry named in `links` is a symbolic link. */
export function zip(files: Entries, { method = 8, zip64 = false, flags = 0, links = [] as unknown[] } = {}) {
  const body: Buffer[] = [];
  const directory: Buffer[] = [];
  let offset = 0;
  for (const [path, content] of entriesOf(files)) {
    const [name, data] = [Buffer.from(path), Buffer.from(content)];
    // Deflate with no matches is valid Deflate64 too.
    const packed = method === 0 ? data : deflateRawSync(data, method === 9 ? { strategy: 2 } : {});
    const extra = zip64 ? little([2, 1], [2, 16], [8, data.length], [8, packed.length]) : Buffer.alloc(0);
    const size = (value: number): [number, number] => [4, zip64 ? 0xffffffff : value];
    const common = Buffer.concat([
      little([2, 45], [2, flags], [2, method], [4, 0x210000], [4, crc32(data)]),
      little(size(packed.length), size(data.length), [2, name.length], [2, extra.length]),
    ]);
    const local = Buffer.concat([little([4, 0x04034b50]), common, name, extra, packed]);
    const [system, mode] = links.includes(path) ? [3, 0o120777] : [0, 0];
    const ending = little([8, 0], [2, mode], [4, offset]);
    directory.push(Buffer.concat([little([4, 0x02014b50], [1, 45], [1, system]), common, ending, name, extra]));
    body.push(local);
    offset += local.length;
  }
  const listing = Buffer.concat(directory);
  const count = directory.length;
  const large = zip64 || count >= 0xffff;
  const end64 = [
    little(
      [4, 0x06064b50],
      [8, 44],
      [2, 45],
      [2, 45],
      [8, 0],
      [8, count],
      [8, count],
      [8, listing.length],
      [8, offset],
    ),
    little([4, 0x07064b50], [4, 0], [8, offset + listing.length], [4, 1]),
  ];
  const shortCount = large ? 0xffff : count;
  const end = little(
    [4, 0x06054b50],
    [4, 0],
    [2, shortCount],
    [2, shortCount],
    [4, listing.length],
    [4, offset],
    [2, 0],
  );
  return Buffer.concat([...body, listing, ...(large ? end64 : []), end]);
}

export function tarEntry(path: string, content: string | Uint8Array, type = '0', link = '') {
  const data = Buffer.from(content);
  const header = Buffer.alloc(512);
  header.write(path, 0, 100);
  header.write('0000644', 100);
  header.write(data.length.toString(8).padStart(11, '0'), 124);
  header.write(`        ${type}${link}`, 148);
  header.write('ustar\x0000', 257);
  header.write(
    `${header
      .reduce((sum, byte) => sum + byte, 0)
      .toString(8)
      .padStart(6, '0')}\0`,
    148,
  );
  return Buffer.concat([header, data, Buffer.alloc(-data.length & 511)]);
}

export function tarGz(files: Files, ...more: Buffer[]) {
  const entries = Object.entries(files).map(([path, data]) => tarEntry(path, data));
  return gzipSync(Buffer.concat([...entries, ...more, Buffer.alloc(1024)]));
}
