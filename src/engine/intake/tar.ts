// Lists a tar. A compressed tar can only be read from its start, so one pass keeps the small entries in memory. For the
// others it keeps the hash and the first and last bytes, which is all that most checks need.
import { concat } from '../encoding/bytes.ts';
import { quote } from '../encoding/wording.ts';
import { MalformedError, UnsupportedError } from '../errors.ts';
import { lazy } from '../lazy.ts';
import { enforce } from '../limits.ts';
import type { Chunks } from '../platform.ts';
import { type Listing, UNPACK_IT, archiveKind, enforceExpansion } from './archive.ts';
import { ChunkReader } from './chunk-reader.ts';
import { type EvidenceFile, type Precomputed, SNIFF_BYTES } from './file.ts';
import { bytesSource, collect, sliceChunks } from './source.ts';
import {
  BLOCK_BYTES,
  TYPE,
  type TarHeader,
  isExtension,
  isOrdinary,
  readTarExtension,
  readTarHeader,
} from './tar-header.ts';
import { type SparseFile, readSparse, withHoles } from './tar-sparse.ts';

const KEPT_ENTRY_BYTES = 1024 * 1024;
const KEPT_TOTAL_BYTES = 96 * 1024 * 1024;

export async function listTar(archive: EvidenceFile): Promise<Listing> {
  const listing: Listing = { entries: [], links: [], folders: [] };
  const open = (start = 0, end = Infinity): Chunks =>
    archiveKind(archive.head) === 'tar' ? archive.stream(start, end) : sliceChunks(unpacked(archive), start, end);
  // A compressed file that is not a tar, such as reads.fastq.gz, is plain data and has no entries.
  if (archiveKind(await collect(open(0, 2 * BLOCK_BYTES))) !== 'tar') return listing;

  let [kept, total] = [0, 0];
  const reader = new ChunkReader(open());
  try {
    for await (const { header, sparse } of headers(reader, archive.path)) {
      const { path, size } = sparse ?? header;
      const { type, linkpath: target } = header;
      const storedBytes = sparse ? sparse.pieces.reduce((sum, { length }) => sum + length, 0) : size;
      const content = (stored: Chunks): Chunks => (sparse ? withHoles(sparse, stored) : stored);
      enforceExpansion((total += size), archive);
      if (type === TYPE.folder || type === TYPE.incrementalFolder) {
        listing.folders.push(path);
        await reader.skip(size);
      } else if (type === TYPE.hardLink || type === TYPE.symbolicLink) {
        listing.links.push({ kind: type === TYPE.hardLink ? 'hard' : 'symbolic', path, target });
      } else if (size <= KEPT_ENTRY_BYTES && kept + size <= KEPT_TOTAL_BYTES) {
        kept += size;
        const bytes = await (sparse ? collect(content(reader.take(storedBytes))) : reader.read(size));
        listing.entries.push({ source: bytesSource(path, new Uint8Array(bytes)) });
      } else {
        const offset = reader.position;
        const stream = (start: number, end: number): Chunks =>
          sparse ? sliceChunks(content(open(offset)), start, end) : open(offset + start, offset + end);
        const known = await hashAndSampleEnds(archive, size, content(reader.take(storedBytes)));
        listing.entries.push({ source: { path, size, stream }, known });
      }
    }
  } finally {
    await reader.close();
  }
  return listing;
}

async function* unpacked(archive: EvidenceFile): Chunks {
  const chunks =
    archiveKind(archive.head) === 'gzip'
      ? archive.platform.gunzip(() => archive.stream())
      : (await lazy(import('./zstd.ts'))).unzstd(archive);
  let length = 0;
  for await (const chunk of chunks) {
    enforceExpansion((length += chunk.length), archive);
    yield chunk;
  }
}

/** Yields each file, folder and link. The caller must consume an entry's bytes from `reader` before the next. */
async function* headers(
  reader: ChunkReader,
  subject: string,
): AsyncIterable<{ header: TarHeader; sparse?: SparseFile }> {
  let changes: Partial<TarHeader> = {};
  for (let count = 1; ; count++) {
    enforce('archiveEntries', count, subject);
    const block = await reader.read(BLOCK_BYTES);
    if (isBlank(block)) break;
    const plain = readTarHeader(block);
    if (isExtension(plain)) {
      if (plain.size > KEPT_ENTRY_BYTES) throw new MalformedError('one of its extended headers is damaged');
      changes = { ...changes, ...readTarExtension(plain.type, await reader.read(plain.size)) };
    } else {
      const header = { ...plain, ...changes };
      changes = {};
      if (!isOrdinary(header))
        throw new UnsupportedError(`${quote(header.path)} is neither a file, a folder nor a link`, UNPACK_IT);
      if (header.type !== TYPE.volumeLabel) yield { header, sparse: await readSparse(header, block, reader) };
    }
    await reader.read((BLOCK_BYTES - (reader.position % BLOCK_BYTES)) % BLOCK_BYTES);
  }
  // Reading to the end checks gzip's CRC, and finds entries that some tools would unpack and others would not.
  for await (const chunk of reader.take(Infinity)) {
    if (!isBlank(chunk)) throw new MalformedError('it has more content after its end');
  }
}

function isBlank(bytes: Uint8Array): boolean {
  for (let at = 0; at < bytes.length; at++) if (bytes[at] !== 0) return false;
  return true;
}

async function hashAndSampleEnds(archive: EvidenceFile, size: number, chunks: Chunks): Promise<Precomputed> {
  let head: Uint8Array = new Uint8Array();
  let tail = head;
  async function* stream(): Chunks {
    for await (const chunk of chunks) {
      if (head.length < SNIFF_BYTES) head = concat([head, chunk.subarray(0, SNIFF_BYTES - head.length)]);
      tail = concat([tail, chunk.subarray(-SNIFF_BYTES)]).subarray(-SNIFF_BYTES);
      yield chunk;
    }
  }
  const sha256 = await archive.platform.digest('SHA-256', { size, stream });
  return { head, tail, sha256 };
}
