// The time to draw a document cannot be predicted. So documents are read in a worker, one at a time, and the worker is
// terminated when a deadline passes.
import { type ErrorCode, PlatformError, SealcheckError } from './errors.ts';
import { notLoaded } from './lazy.ts';
import { type Limit, limitError, limitOf } from './limits.ts';
import type { DocumentJob, PageProgress, Platform, Watcher } from './platform.ts';

export type DocumentReply =
  /** The worker is ready for messages. A job sent before this could be lost. */
  | { type: 'started' }
  /** The worker has reached the next page or picture, which restarts the page deadline. */
  | { type: 'next'; page?: PageProgress | undefined }
  /** `isSpent` asks for the worker to be replaced, so that this document cannot affect the next. */
  | { type: 'answer'; value: unknown; isSpent: boolean }
  | { type: 'error'; message: string; code?: ErrorCode; isPlatformError?: boolean }
  | { type: 'lost'; isOutOfMemory?: boolean };

export interface DocumentWorker {
  send(job: DocumentJob): void;
  end(): void;
}

export type StartWorker = (onReply: (reply: DocumentReply) => void) => Promise<DocumentWorker>;

const MIB = 1024 * 1024;
/** How long an idle worker is kept. It holds much memory, and a new one starts in a fraction of a second. */
const IDLE_MS = 20_000;

/** Makes a platform's `readDocument`. `secondMs` is the length of a second, which tests shorten. */
export function documentQueue(start: StartWorker, secondMs = 1000): Platform['readDocument'] {
  let worker: Promise<DocumentWorker> | undefined;
  let hasStarted = false;
  let listener: (reply: DocumentReply) => void = end;
  let idle: ReturnType<typeof setTimeout> | undefined;
  let last: Promise<unknown> = Promise.resolve();

  function end(): void {
    void worker?.then((ending) => ending.end()).catch(() => undefined);
    [worker, hasStarted] = [undefined, false];
  }

  function begin(): Promise<DocumentWorker> {
    const starting = start((reply) => {
      if (worker === starting) listener(reply);
    });
    return starting;
  }

  function run(job: DocumentJob, { onPage, signal }: Watcher): Promise<unknown> {
    signal?.throwIfAborted();
    clearTimeout(idle);
    const timers = new Map<Limit, ReturnType<typeof setTimeout>>();
    const finished = new AbortController();

    return new Promise((resolve, reject) => {
      const fail = (error: Error): void => {
        end();
        reject(error);
      };
      const allow = (limit: Limit, times = 1): void => {
        clearTimeout(timers.get(limit));
        const timeUp = (): void => fail(hasStarted ? limitError(limit, job.path) : notLoaded(undefined));
        timers.set(limit, setTimeout(timeUp, limitOf(limit) * times * secondMs));
      };
      const send = (): void => void worker?.then((ready) => ready.send(job)).catch(fail);

      listener = (reply) => {
        if (reply.type === 'started') {
          hasStarted = true;
          send();
        } else if (reply.type === 'next') {
          allow('pageSeconds');
          if (reply.page) onPage?.(reply.page);
        } else if (reply.type === 'answer') {
          if (reply.isSpent) end();
          resolve(reply.value);
        } else {
          fail(hasStarted ? errorOf(reply, job.path) : notLoaded(undefined));
        }
      };
      allow('documentSeconds', Math.max(1, job.bytes.length / MIB));
      allow('pageSeconds');
      signal?.addEventListener('abort', () => fail(signal.reason as Error), { signal: finished.signal });
      if (worker) send();
      else (worker = begin()).catch(fail);
    }).finally(() => {
      finished.abort();
      for (const timer of timers.values()) clearTimeout(timer);
      listener = end;
      idle = setTimeout(end, IDLE_MS);
      // In Node, a waiting timer would keep the process from exiting.
      (idle as { unref?: () => void }).unref?.();
    });
  }

  return (job, watcher = {}) => {
    const answer = last.then(() => run(job, watcher));
    last = answer.catch(() => undefined);
    return answer;
  };
}

function errorOf(reply: Extract<DocumentReply, { type: 'error' | 'lost' }>, path: string): Error {
  if (reply.type === 'lost') {
    return reply.isOutOfMemory
      ? limitError('documentMegabytes', path)
      : new SealcheckError('limit', `${path} cannot be drawn: it made the drawing program stop.`);
  }
  const { code, message, isPlatformError } = reply;
  return code ? new (isPlatformError ? PlatformError : SealcheckError)(code, message) : new Error(message);
}
