import { createWriteStream } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { Transform } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { count } from '../../engine/encoding/wording.ts';
import { Problem } from './problem.ts';

export function tooLarge(most: number): Problem {
  return new Problem('too-large', `The body is past this server’s limit of ${count(most, 'byte')}.`);
}

/** Writes a request's body to a new file, and gives its size. A failure leaves the connection open for an answer. */
export async function spool(
  request: IncomingMessage,
  path: string,
  most: number,
  signal: AbortSignal,
): Promise<number> {
  let size = 0;
  const meter = new Transform({
    transform(chunk: Buffer, _encoding, done) {
      size += chunk.length;
      done(size > most ? tooLarge(most) : null, chunk);
    },
  });
  const file = createWriteStream(path, { flags: 'wx', highWaterMark: 1024 * 1024 });
  const closed = new Promise<void>((resolve) => file.once('close', resolve));
  try {
    await pipeline(request.pipe(meter), file, { signal });
    return size;
  } finally {
    request.unpipe(meter);
    // Wait for the file to close. If it were still being opened, it could appear after its folder was cleared.
    await closed;
  }
}
