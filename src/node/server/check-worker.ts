// The process in which uploads are checked, one at a time.
import { toSafeJson } from '../../engine/encoding/inert.ts';
import { messageOf } from '../../engine/errors.ts';
import type { TrustEntry } from '../../engine/index.ts';
import { normalizePath } from '../../engine/intake/paths.ts';
import { isPastLimit } from '../../engine/limits.ts';
import type { Result } from '../../engine/report/result.ts';
import { bySeverity } from '../../engine/report/verdict.ts';
import type { VerifyOptions } from '../../engine/verifier.ts';
import { verify } from '../library.ts';
import { tuneForShortRun } from '../short-run.ts';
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

export interface CheckRequest {
  job: Job;
  rules: Rules;
}

/** The result is already JSON text, since writing out a large one would hold up the server. */
export type Answer = { json: string } | { code: ProblemCode; detail: string };

/** A failure is the message of an unexpected error, for the server's log. */
export type CheckReply = Answer | { failure: string };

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

async function check({ job, rules }: CheckRequest): Promise<CheckReply> {
  const { path, size, boundary, name, strict, at, aad } = job;
  try {
    const body = fileSource(path, name, size);
    const files = boundary === undefined ? [{ ...body, literalPath: name }] : await filesIn(body, boundary);
    if (size === 0 || files.length === 0) throw new Problem('bad-request', 'The request holds no file to check.');
    return { json: toSafeJson(await verifyUploads(files, { ...rules, strict, at, aad })) };
  } catch (error) {
    if (error instanceof Problem) return { code: error.code, detail: error.message };
    if (isPastLimit(error)) return { code: 'limit', detail: error.message };
    return { failure: messageOf(error) };
  }
}

tuneForShortRun();
process.on('message', (request: CheckRequest) => void check(request).then((reply) => process.send?.(reply)));
// Stop checking if the server is killed.
process.on('disconnect', () => process.exit());
