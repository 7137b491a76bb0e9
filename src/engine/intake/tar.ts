// A tar.gz can only be read from its start. One pass therefore keeps the small entries, and the hash and both ends
// of the others, which is all that most checks ask for.
import { concat } from '../encoding/bytes.ts';
import { quote } from '../encoding/wording.ts';
import { MalformedError } from '../errors.ts';
import { enforce } from '../limits.ts';
import type { Chunks } from '../platform.ts';
import { type ArchiveEntry, archiveKind } from './archive.ts';
import { ChunkReader } from './chunk-reader.ts';
import { type EvidenceFile, type Known, SNIFF_BYTES } from './file.ts';
import { type Link, resolveLinks } from './links.ts';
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

const KEPT_ENTRY_BYTES = 1024 * 1024;
const KEPT_TOTAL_BYTES = 96 * 1024 * 1024;

export async function listTar(archive: EvidenceFile): Promise<ArchiveEntry[]> {
  const compressed = archiveKind(archive.head) === 'gzip';
  const open = (start = 0, end = Infinity): Chunks =>
    compressed
      ? sliceChunks(archive.platform.inflate('gzip', archive.stream()), start, end)
      : archive.stream(start, end);
  // A compressed file that is not a tar, such as reads.fastq.gz, is someone's data and holds no entries.
  if (archiveKind(await collect(open(0, BLOCK_BYTES))) !== 'tar') return [];

  const entries: ArchiveEntry[] = [];
  const links: Link[] = [];
  let kept = 0;
  const reader = new ChunkReader(open());
  try {
    for await (const header of headers(reader, archive.path)) {
      const { path, size, type, linkpath: target } = header;
      if (type === TYPE.hardLink || type === TYPE.symbolicLink) {
        links.push({ kind: type === TYPE.hardLink ? 'hard' : 'symbolic', path, target });
      } else if (size <= KEPT_ENTRY_BYTES && kept + size <= KEPT_TOTAL_BYTES) {
        kept += size;
        entries.push({ source: bytesSource(path, new Uint8Array(await reader.read(size))) });
      } else {
        const offset = reader.position;
        const known = await skim(archive, size, reader.take(size));
        entries.push({ source: { path, size, stream: (start, end) => open(offset + start, offset + end) }, known });
      }
    }
  } finally {
    await reader.close();
  }
  return [...entries, ...resolveLinks(links, entries, refuse)];
}

function refuse(_link: Link, error: MalformedError): never {
  throw error;
}

/** Yields each file and link. The consumer takes exactly `size` bytes from the reader before it asks for the next. */
async function* headers(reader: ChunkReader, subject: string): AsyncIterable<TarHeader> {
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
      if (!isOrdinary(header)) {
        throw new MalformedError(`${quote(header.path)} is a sparse or special file; unpack it and add the folder`);
      }
      if (header.type !== TYPE.folder) yield header;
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

async function skim(archive: EvidenceFile, size: number, chunks: Chunks): Promise<Known> {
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
