// POST /api/seal/verify
import { mkdtemp, rm } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fromHex } from '../../engine/encoding/bytes.ts';
import { parseTime } from '../../engine/encoding/time.ts';
import { count, quote } from '../../engine/encoding/wording.ts';
import { CheckPool } from './check-pool.ts';
import type { Job, Rules } from './check-worker.ts';
import { refuseForeignOrigin } from './hosts.ts';
import { boundaryOf } from './multipart.ts';
import { Problem } from './problem.ts';
import { spool, tooLarge } from './spool.ts';

export interface Limits {
  bodyBytes: number;
  /** For the upload, the wait for a process and the check together. */
  seconds: number;
}

export const VERIFY_PATH = '/api/seal/verify';
/** The most requests in progress at once. With the limit on a body's size, this bounds the disk space for uploads. */
const MAX_REQUESTS = 32;

const SWITCHES = new Map(Object.entries({ '': true, true: true, 1: true, false: false, 0: false }));

export class VerifyRoute {
  readonly #pool: CheckPool;
  readonly #limits: Limits;
  readonly #underWay = new Set<Promise<string>>();

  constructor(rules: Rules, limits: Limits) {
    this.#pool = new CheckPool(rules);
    this.#limits = limits;
  }

  /** Resolves to the result as JSON, after the upload has been removed. */
  async answer(request: IncomingMessage, response: ServerResponse, query: URLSearchParams): Promise<string> {
    const { method, headers } = request;
    if (method !== 'POST') throw new Problem('wrong-method', 'Send the evidence with POST.', { Allow: 'POST' });
    refuseForeignOrigin(headers);
    if (!/^identity$/i.test(headers['content-encoding'] ?? 'identity')) {
      throw new Problem('encoded-body', 'Send the body with no Content-Encoding. A ZIP or tar.gz can go as it is.');
    }
    if (Number(headers['content-length']) > this.#limits.bodyBytes) throw tooLarge(this.#limits.bodyBytes);
    const details = { boundary: boundaryOf(headers['content-type'] ?? ''), ...readQuery(query) };
    if (this.#underWay.size >= MAX_REQUESTS) {
      throw new Problem('busy', 'Too many checks are under way. Try again shortly.', { 'Retry-After': '5' });
    }

    if (headers.expect !== undefined) response.writeContinue();
    const work = this.#check(request, details);
    this.#underWay.add(work);
    return work.finally(() => this.#underWay.delete(work));
  }

  /** Call it after closing the connections, which is what stops their checks. */
  async close(): Promise<void> {
    await Promise.allSettled(this.#underWay);
    await this.#pool.close();
  }

  async #check(request: IncomingMessage, details: Omit<Job, 'path' | 'size'>): Promise<string> {
    const { bodyBytes, seconds } = this.#limits;
    const stop = new AbortController();
    const timer = setTimeout(() => stop.abort(overdue(request, seconds)), seconds * 1000);
    const onClose = (): void => stop.abort(new Problem('bad-request', 'The connection was closed.'));
    // Listen on the socket, because a pipelined request that waits behind another gets no close event of its own.
    const { socket } = request;
    socket.once('close', onClose);
    let folder: string | undefined;
    try {
      folder = await mkdtemp(join(tmpdir(), 'sealcheck-upload-'));
      const path = join(folder, 'body');
      const size = await spool(request, path, bodyBytes, stop.signal);
      return await this.#pool.check({ ...details, path, size }, stop.signal);
    } catch (error) {
      throw stop.signal.aborted ? stop.signal.reason : error;
    } finally {
      clearTimeout(timer);
      socket.off('close', onClose);
      if (folder) await rm(folder, { recursive: true, force: true });
    }
  }
}

function overdue({ complete }: IncomingMessage, seconds: number): Problem {
  const limit = `this server’s limit of ${count(seconds, 'second')}`;
  return complete
    ? new Problem('time-limit', `The check was stopped at ${limit}, so there is no verdict.`)
    : new Problem('slow-upload', `The body did not arrive within ${limit}.`);
}

/** Refuses unknown or repeated parameters: ignoring a misspelt `at`, say, would give a verdict for the wrong time. */
function readQuery(query: URLSearchParams): Pick<Job, 'name' | 'strict' | 'at' | 'aad'> {
  for (const key of query.keys()) {
    if (['name', 'strict', 'at', 'aad'].includes(key) && query.getAll(key).length === 1) continue;
    throw new Problem(
      'bad-request',
      `The parameter ${quote(key)} is unknown or repeated. Give name, strict, at and aad once at most.`,
    );
  }
  const read = <T>(key: string, parse: (text: string) => T | undefined, need: string): T | undefined => {
    const text = query.get(key);
    const value = text === null ? undefined : parse(text);
    if (text === null || value !== undefined) return value;
    throw new Problem('bad-request', `The parameter ${key} needs ${need}, not ${quote(text)}.`);
  };
  return {
    name: read('name', (text) => text || undefined, 'the file’s name') ?? 'upload',
    strict: read('strict', (text) => SWITCHES.get(text.toLowerCase()), 'true or false'),
    at: read('at', (text) => parseTime(withPlusSign(text)), 'a time such as 2026-01-31 or 2026-01-31T09:00:00Z'),
    aad: read('aad', fromHex, 'an even number of hex digits'),
  };
}

/** Restores the `+` in a time such as 2026-01-31T09:00:00+01:00, which query decoding turns into a space. */
function withPlusSign(time: string): string {
  return time.replace(/(?<=:\d\d(?:\.\d+)?) (?=\d\d:?\d\d$)/, '+');
}
