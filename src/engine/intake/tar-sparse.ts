// A sparse file is stored without its runs of zeros, and with a map of where the rest belongs. GNU tar has four formats
// for that map, and macOS tar uses the newest by default.
import { latin1 } from '../encoding/bytes.ts';
import { MalformedError } from '../errors.ts';
import { enforce } from '../limits.ts';
import type { Chunks } from '../platform.ts';
import { ChunkReader } from './chunk-reader.ts';
import { BLOCK_BYTES, TYPE, type TarHeader, readDecimal, readNumber } from './tar-header.ts';

export interface SparseFile {
  path: string;
  /** The full size, including holes. */
  size: number;
  pieces: { offset: number; length: number }[];
}

/** The places of the fields in GNU's own header, and in each block that continues it. */
const GNU = { map: 386, isContinued: 482, size: 483, isContinuedAgain: 504, fieldBytes: 12 };
const ZEROS = new Uint8Array(1024 * 1024);

/** Undefined for an ordinary entry. Leaves the reader at the first stored byte of the file. */
export async function readSparse(
  header: TarHeader,
  block: Uint8Array,
  reader: ChunkReader,
): Promise<SparseFile | undefined> {
  const { path, type, sparse } = header;
  if (type === TYPE.sparseFile && !sparse) {
    const size = readNumber(block.subarray(GNU.size, GNU.size + GNU.fieldBytes));
    return validateSparseMap(path, size, await readGnuMap(block, reader, path), header.size);
  }
  if (!sparse) return undefined;
  if (type !== TYPE.file) throw damaged();
  const records = new Map(sparse);
  const start = reader.position;
  const listed = sparse.flatMap(([key, value]) => (key === 'offset' || key === 'numbytes' ? [value] : []));
  const map =
    records.get('major') === '1' ? await readLeadingMap(reader, path) : (records.get('map')?.split(',') ?? listed);
  const size = readDecimal(records.get('realsize') ?? records.get('size') ?? '');
  return validateSparseMap(
    records.get('name') ?? path,
    size,
    map.map(readDecimal),
    header.size - (reader.position - start),
  );
}

export async function* withHoles({ size, pieces }: SparseFile, stored: Chunks): Chunks {
  const reader = new ChunkReader(stored);
  let at = 0;
  try {
    for (const { offset, length } of [...pieces, { offset: size, length: 0 }]) {
      for (; at < offset; at += ZEROS.length) yield ZEROS.subarray(0, offset - at);
      yield* reader.take(length);
      at = offset + length;
    }
  } finally {
    await reader.close();
  }
}

async function readGnuMap(header: Uint8Array, reader: ChunkReader, subject: string): Promise<number[]> {
  const map: number[] = [];
  for (let block = header, [at, end] = [GNU.map, GNU.isContinued]; ; [at, end] = [0, GNU.isContinuedAgain]) {
    for (; at < end && block[at] !== 0; at += GNU.fieldBytes)
      map.push(readNumber(block.subarray(at, at + GNU.fieldBytes)));
    if (!block[end]) return map;
    enforce('archiveEntries', map.length, subject);
    block = await reader.read(BLOCK_BYTES);
  }
}

/** Lines before the content: the number of pieces, and then the offset and length of each. */
async function readLeadingMap(reader: ChunkReader, subject: string): Promise<string[]> {
  const lines: string[] = [];
  for (let rest = '', wanted = 1; lines.length < wanted; wanted = 1 + 2 * readDecimal(lines[0] ?? '')) {
    enforce('archiveEntries', wanted, subject);
    const read = (rest + latin1(await reader.read(BLOCK_BYTES))).split('\n');
    if (read.length < 2) throw damaged();
    rest = read.pop() ?? '';
    lines.push(...read);
  }
  return lines.slice(1, 1 + 2 * Number(lines[0]));
}

/**
 * Validates the map. Rejects pieces that overlap or are stored from the middle of a block, since tools would unpack
 * them differently.
 */
function validateSparseMap(path: string, size: number, map: readonly number[], storedBytes: number): SparseFile {
  const pieces: SparseFile['pieces'] = [];
  let [end, stored] = [0, 0];
  for (let at = 0; at < map.length; at += 2) {
    const [offset = 0, length = Infinity] = map.slice(at, at + 2);
    if (offset < end || (length > 0 && stored % BLOCK_BYTES > 0)) throw damaged();
    pieces.push({ offset, length });
    [end, stored] = [offset + length, stored + length];
  }
  if (end > size || stored !== storedBytes) throw damaged();
  return { path, size, pieces };
}

function damaged(): MalformedError {
  return new MalformedError('the map of one of its sparse files is damaged');
}
