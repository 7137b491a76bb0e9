// The thread in which uploads are checked, one at a time.
import { parentPort, workerData } from 'node:worker_threads';
import { toSafeJson } from '../../engine/encoding/inert.ts';
import { type TrustEntry } from '../../engine/index.ts';
import { isPastLimit } from '../../engine/limits.ts';
import { verify } from '../library.ts';
import { fileSource } from '../sources.ts';
import { filesIn } from './multipart.ts';
import { Problem, type ProblemCode } from './problem.ts';

/** What the server was started with. No request can add to it. */
export interface Rules {
  trust: readonly TrustEntry[];
  policy?: { path: string; data: Uint8Array } | undefined;
}

export interface Job {
  /** The body on disk. */
  path: string;
  size: number;
  /** Where it is multipart. Otherwise it is one file, called `name`. */
  boundary: string | undefined;
  name: string;
  strict: boolean | undefined;
  at: Date | undefined;
  aad: Uint8Array | undefined;
}

/** The result is already JSON text, since writing out a large one would hold up the server's thread. */
export type Answer = { json: string } | { code: ProblemCode; detail: string };

async function check({ path, size, boundary, name, strict, at, aad }: Job): Promise<Answer> {
  try {
    const body = fileSource(path, name, size);
    const files = boundary === undefined ? [body] : await filesIn(body, boundary);
    if (size === 0 || files.length === 0) throw new Problem('bad-request', 'The request holds no file to check.');
    return { json: toSafeJson(await verify(files, { ...(workerData as Rules), strict, at, aad })) };
  } catch (error) {
    if (error instanceof Problem) return { code: error.code, detail: error.message };
    if (isPastLimit(error)) return { code: 'limit', detail: error.message };
    // Left unhandled, it ends this thread, and reaches the server as the thread's error.
    throw error;
  }
}

parentPort?.on('message', (job: Job) => void check(job).then((answer) => parentPort?.postMessage(answer)));
