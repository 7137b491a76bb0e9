// `DecompressionStream` refuses anything after a gzip's first member: the further members that bgzip writes, or the
// zeros with which macOS tar pads a pipe. Its error gives no reason, so after any failure the slower pako takes over.
import { CutOffError, MalformedError, asMalformed } from '../engine/errors.ts';
import { sliceChunks } from '../engine/intake/source.ts';
import { lazy } from '../engine/lazy.ts';
import type { Chunks } from '../engine/platform.ts';
import { STEP_BYTES, inflate } from './inflate.ts';

export async function* gunzip(open: () => Chunks): Chunks {
  let done = 0;
  try {
    for await (const chunk of inflate('gzip', open())) {
      done += chunk.length;
      yield chunk;
    }
  } catch (error) {
    asMalformed(error);
    yield* sliceChunks(allMembers(open()), done, Infinity);
  }
}

async function* allMembers(chunks: Chunks): Chunks {
  const { Inflate } = await lazy(import('pako'));
  const unpacked: Uint8Array[] = [];
  let inflater: InstanceType<typeof Inflate> | undefined;
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += STEP_BYTES) {
      // pako goes on to the next member by itself, unless one ends just where a piece does.
      if (!inflater || inflater.ended) {
        if (chunk[at] === 0) return;
        inflater = new Inflate();
        inflater.onData = (piece) => void unpacked.push(piece);
      }
      if (!inflater.push(chunk.subarray(at, at + STEP_BYTES)))
        throw new MalformedError('its compressed data is damaged');
      yield* unpacked.splice(0);
    }
  }
  if (!inflater?.ended) throw new CutOffError();
}
