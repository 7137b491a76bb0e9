// The content of one ZIP entry. It is streamed here, since zip.js cannot seek inside an entry.
import { ERR_EOCDR_NOT_FOUND, type FileEntry } from '@zip.js/zip.js/lib/zip-core-custom.js';
import { equalBytes, hasMagic, viewOf } from '../encoding/bytes.ts';
import { crc32 } from '../encoding/crc32.ts';
import { quote } from '../encoding/wording.ts';
import { CutOffError, MalformedError, SealcheckError, UnsupportedError, messageOf } from '../errors.ts';
import { lazy } from '../lazy.ts';
import type { ChunkUse, Chunks, Platform } from '../platform.ts';
import { UNPACK_IT } from './archive.ts';
import { type ByteSource, collect, sliceChunks } from './source.ts';

const METHOD = { stored: 0, deflate: 8, deflate64: 9 };
const LOCAL_HEADER_BYTES = 30;
/** Entries up to this size are unpacked whole and their CRC is checked. Larger ones rely on the hash comparison. */
const SMALL_ENTRY_BYTES = 64 * 1024;

export function entrySource(path: string, entry: FileEntry, zip: ByteSource, platform: Platform): ByteSource {
  const { compressionMethod: method, compressedSize, uncompressedSize: size, offset, rawFilename, crc32: crc } = entry;
  if (entry.encrypted) throw new UnsupportedError('it is protected by a password', UNPACK_IT);
  if (!Object.values(METHOD).includes(method)) {
    throw new UnsupportedError(`it uses compression method ${method}`, UNPACK_IT);
  }
  const damaged = (): MalformedError => new MalformedError(`the entry ${quote(path)} is damaged`);
  // Keep zip.js's entry object only for Deflate64, which needs it. Keeping thousands would use too much memory.
  const deflate64 = method === METHOD.deflate64 ? entry : undefined;

  async function dataStart(): Promise<number> {
    const nameEnd = offset + LOCAL_HEADER_BYTES + rawFilename.length;
    if (nameEnd > zip.size) throw damaged();
    const header = await collect(zip.stream(offset, nameEnd));
    const view = viewOf(header);
    const start = nameEnd + view.getUint16(28, true);
    const agrees =
      hasMagic(header, 'PK\x03\x04') &&
      view.getUint16(8, true) === method &&
      view.getUint16(26, true) === rawFilename.length &&
      equalBytes(header.subarray(LOCAL_HEADER_BYTES), rawFilename);
    if (!agrees || start + compressedSize > zip.size) throw damaged();
    if (method === METHOD.stored && compressedSize !== size) throw damaged();
    return start;
  }

  /** Streams the whole entry. Content beyond the declared size is an error, and is never silently cut off. */
  async function* unpacked(): Chunks {
    const start = await dataStart();
    const packed = zip.stream(start, start + compressedSize);
    let chunks = packed;
    if (deflate64) chunks = inflate64(deflate64);
    else if (method === METHOD.deflate && compressedSize > 0) chunks = platform.inflate('deflate-raw', packed);
    let length = 0;
    for await (const chunk of chunks) {
      length += chunk.length;
      if (length > size) throw damaged();
      yield chunk;
    }
    if (length !== size) throw damaged();
  }

  async function* stream(start: number, end: number, use?: ChunkUse): Chunks {
    if (size <= SMALL_ENTRY_BYTES) {
      const bytes = await collect(unpacked());
      if (crc32(bytes) !== crc) throw damaged();
      yield bytes.subarray(start, end);
    } else if (method === METHOD.stored) {
      const first = await dataStart();
      yield* zip.stream(first + start, first + end, use);
    } else {
      yield* sliceChunks(unpacked(), start, end === size ? Infinity : end);
    }
  }

  return { path, size, stream };
}

/** Windows Explorer uses Deflate64 for large files, and no platform decodes it. */
async function* inflate64(entry: FileEntry): Chunks {
  await lazy(import('@zip.js/zip.js/lib/zip-core-native.js'));
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
  const reader = readable.getReader();
  let failure: Error | undefined;
  const written = entry.getData(writable, { checkCrc32: true }).catch((error: unknown) => {
    failure = explainZipError(error);
    return reader.cancel().catch(() => undefined);
  });
  try {
    for (let step = await reader.read(); !step.done; step = await reader.read()) yield step.value;
    await written;
  } catch (error) {
    throw explainZipError(error);
  } finally {
    await reader.cancel().catch(() => undefined);
  }
  if (failure) throw failure;
}

/** Converts a zip.js error to one of Sealcheck's own. */
export function explainZipError(error: unknown): Error {
  if (error instanceof SealcheckError || error instanceof MalformedError) return error;
  if (messageOf(error) === ERR_EOCDR_NOT_FOUND) return new CutOffError('its end is missing, as if it was cut off');
  const reason = error instanceof Error && 'reason' in error ? `: ${String(error.reason)}` : '';
  return new MalformedError(`it is damaged or could be unpacked in more than one way (${messageOf(error)}${reason})`);
}
