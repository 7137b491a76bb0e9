// The thread in which uploads are checked, one at a time.
import { parentPort, workerData } from 'node:worker_threads';
import { toSafeJson } from '../../engine/encoding/inert.ts';
import type { TrustEntry } from '../../engine/index.ts';
import { normalizePath } from '../../engine/intake/paths.ts';
import { isPastLimit } from '../../engine/limits.ts';
import type { Result } from '../../engine/report/result.ts';
import { bySeverity } from '../../engine/report/verdict.ts';
import type { VerifyOptions } from '../../engine/verifier.ts';
import { verify } from '../library.ts';
import { fileSource } from '../sources.ts';
import { type UploadedFile, filesIn } from './multipart.ts';
import { Problem, type ProblemCode } from './problem.ts';

/** The trust and policy that the server was started with. No request can add to them. */
export interface Rules {
  trust: readonly TrustEntry[];
  policy?: { path: string; data: Uint8Array } | undefined;
}

export interface Job {
  /** The path of the request's body on disk. */
  path: string;
  size: number;
  /** Set if the body is multipart. Otherwise the body is one file, called `name`. */
  boundary: string | undefined;
  name: string;
  strict: boolean | undefined;
  at: Date | undefined;
  aad: Uint8Array | undefined;
}

/** The result is already JSON text, since writing out a large one would hold up the server's thread. */
export type Answer = { json: string } | { code: ProblemCode; detail: string };

/**
 * Verifies the uploads. A name with `%22` in it is ambiguous: if the decoded name fits no evidence, this tries the
 * literal name too, and returns the better result.
 */
async function verifyUploads(files: readonly UploadedFile[], options: VerifyOptions): Promise<Result> {
  const result = await verify(files, options);
  const strays = result.reports
    .flatMap(({ coverage }) => coverage)
    .filter(({ status }) => status === 'unlisted' || status === 'not-covered');
  const isStray = ({ path, literalPath }: UploadedFile): boolean =>
    path !== literalPath && strays.some((row) => `${row.path}/`.startsWith(`${normalizePath(path)}/`));
  if (!files.some(isStray)) return result;
  const other = await verify(
    files.map((file) => (isStray(file) ? { ...file, path: file.literalPath } : file)),
    options,
  );
  return bySeverity(result.verdict, other.verdict) < 0 ? other : result;
}

async function check({ path, size, boundary, name, strict, at, aad }: Job): Promise<Answer> {
  try {
    const body = fileSource(path, name, size);
    const files = boundary === undefined ? [{ ...body, literalPath: name }] : await filesIn(body, boundary);
    if (size === 0 || files.length === 0) throw new Problem('bad-request', 'The request holds no file to check.');
    return { json: toSafeJson(await verifyUploads(files, { ...(workerData as Rules), strict, at, aad })) };
  } catch (error) {
    if (error instanceof Problem) return { code: error.code, detail: error.message };
    if (isPastLimit(error)) return { code: 'limit', detail: error.message };
    // Left unhandled, it ends this thread, and reaches the server as the thread's error.
    throw error;
  }
}

parentPort?.on('message', (job: Job) => void check(job).then((answer) => parentPort?.postMessage(answer)));
