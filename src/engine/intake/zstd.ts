// Decompresses Zstandard (RFC 8878) with fzstd. It is fed one block at a time, since it moves its whole window for each
// block.
import { Decompress } from 'fzstd';
import { concat } from '../encoding/bytes.ts';
import { MalformedError } from '../errors.ts';
import { enforce } from '../limits.ts';
import type { Chunks } from '../platform.ts';
import { ChunkReader } from './chunk-reader.ts';
import type { EvidenceFile } from './file.ts';
import { perSuppliedByte } from './source.ts';

const MAGIC = { frame: 0xfd2fb528, skippable: 0x184d2a5 };
const REPEATED_BYTE_BLOCK = 1;
const DAMAGED = 'its compressed data is damaged';

export async function* unzstd(file: EvidenceFile): Chunks {
  const reader = new ChunkReader(file.stream());
  let work = 0;
  try {
    while (!(await reader.atEnd())) {
      const frame = await readFrameHeader(reader);
      if (!frame) continue;
      enforce('zstdWindow', frame.window, file.path);
      const unpacked: Uint8Array[] = [];
      const decoder = new Decompress((piece) => unpacked.push(piece));
      for (let start = frame.bytes, isLast = false; !isLast; start = new Uint8Array()) {
        enforce('zstdWork', perSuppliedByte((work += frame.window), file.size), file.path);
        const header = await reader.read(3);
        const fields = littleEndian(header);
        isLast = (fields & 1) === 1;
        const block = await reader.read(((fields >> 1) & 3) === REPEATED_BYTE_BLOCK ? 1 : fields >> 3);
        const checksum = await reader.read(isLast && frame.hasChecksum ? 4 : 0);
        try {
          decoder.push(concat([start, header, block, checksum]), isLast);
        } catch {
          throw new MalformedError(DAMAGED);
        }
        yield* unpacked.splice(0);
      }
    }
  } finally {
    await reader.close();
  }
}

interface FrameHeader {
  bytes: Uint8Array;
  window: number;
  hasChecksum: boolean;
}

/** Undefined for a frame that holds no content. */
async function readFrameHeader(reader: ChunkReader): Promise<FrameHeader | undefined> {
  const magic = await reader.read(4);
  if (littleEndian(magic) >>> 4 === MAGIC.skippable) {
    await reader.skip(littleEndian(await reader.read(4)));
    return undefined;
  }
  if (littleEndian(magic) !== MAGIC.frame) throw new MalformedError(DAMAGED);
  const [flags = 0] = await reader.read(1);
  // In a single-segment frame, the window size is the content size (3.1.1.1).
  const isOneSegment = (flags & 0x20) !== 0;
  const descriptor = await reader.read(isOneSegment ? 0 : 1);
  const dictionary = await reader.read([0, 1, 2, 4][flags & 3] ?? 0);
  const size = await reader.read([Number(isOneSegment), 2, 4, 8][flags >> 6] ?? 0);
  const code = littleEndian(descriptor);
  const window = isOneSegment ? littleEndian(size) : 2 ** (10 + (code >> 3)) * (1 + (code & 7) / 8);
  return {
    bytes: concat([magic, Uint8Array.of(flags), descriptor, dictionary, size]),
    window,
    hasChecksum: (flags & 4) !== 0,
  };
}

function littleEndian(bytes: Uint8Array): number {
  return bytes.reduceRight((sum, byte) => sum * 256 + byte, 0);
}
