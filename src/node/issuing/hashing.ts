import { mapConcurrently } from '../../engine/collections.ts';
import { toHex } from '../../engine/encoding/bytes.ts';
import type { HashList } from '../../engine/formats/seal/hash-list.ts';
import type { Progress } from '../../engine/index.ts';
import { type ByteSource, metered } from '../../engine/intake/source.ts';
import { nodePlatform } from '../platform.ts';

export interface ProgressOptions {
  onProgress?: ((progress: Progress) => void) | undefined;
  /** Ends the work at its next read, with nothing written. */
  signal?: AbortSignal | undefined;
}

/** A progress callback, called with the size of each chunk that is read. */
export type Meter = (bytes: number) => void;

export function meter(total: number, { onProgress, signal }: ProgressOptions): Meter {
  let done = 0;
  return (bytes) => {
    signal?.throwIfAborted();
    done = Math.min(total, done + bytes);
    onProgress?.({ done, total });
  };
}

export function sha256Of(source: ByteSource, onRead: Meter): Promise<Uint8Array> {
  const file = metered(source, onRead);
  return (
    file.digest?.('SHA-256') ??
    nodePlatform.digest('SHA-256', { size: file.size, stream: () => file.stream(0, file.size) })
  );
}

/** Each file's SHA-256 in hex, keyed by its path without the prefix `folder`. */
export async function hashFiles(files: readonly ByteSource[], folder: string, onRead: Meter): Promise<HashList> {
  return new Map(
    await mapConcurrently(
      files,
      async (file) => [file.path.slice(folder.length), toHex(await sha256Of(file, onRead))] as const,
    ),
  );
}
