import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { builtFile } from '../built-files.ts';
import type { Answer, Job, Rules } from './check-worker.ts';
import { Problem } from './problem.ts';

/** At least two, so that one long check does not hold up every other. */
const THREADS = Math.min(4, Math.max(2, availableParallelism()));
const THREAD_HEAP_MB = 2048;

/** Runs checks in threads, where they cannot block the server and can be stopped at any point. */
export class CheckPool {
  readonly #rules: Rules;
  readonly #idle = new Set<Worker>();
  /** The checks that are waiting for a thread, in order of arrival. */
  readonly #waiting = new Set<() => void>();
  #running = 0;

  constructor(rules: Rules) {
    this.#rules = rules;
  }

  /** Resolves to the result as JSON. Once it has settled, nothing reads the job's file. */
  async check(job: Job, signal: AbortSignal): Promise<string> {
    await this.#takeTurn(signal);
    try {
      const answer = await this.#run(job, signal);
      if ('json' in answer) return answer.json;
      throw new Problem(answer.code, answer.detail);
    } finally {
      const [next] = this.#waiting;
      if (next) next();
      else this.#running--;
    }
  }

  /** Call it once every check has settled. */
  async close(): Promise<void> {
    await Promise.all([...this.#idle].map((worker) => worker.terminate()));
  }

  async #takeTurn(signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    if (this.#running < THREADS) {
      this.#running++;
      return;
    }
    await new Promise<void>((resolve, reject) => {
      const start = (): void => {
        this.#waiting.delete(start);
        resolve();
      };
      this.#waiting.add(start);
      signal.addEventListener('abort', () => {
        this.#waiting.delete(start);
        reject(signal.reason as Error);
      });
    });
  }

  async #run(job: Job, signal: AbortSignal): Promise<Answer> {
    const [worker = this.#spawn()] = this.#idle;
    this.#idle.delete(worker);
    try {
      worker.postMessage(job);
      const [answer] = (await once(worker, 'message', { signal })) as [Answer];
      this.#idle.add(worker);
      return answer;
    } catch (error) {
      await worker.terminate();
      if ((error as NodeJS.ErrnoException).code !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
      throw new Problem('limit', 'The check needs more memory than this server gives to one request.');
    }
  }

  #spawn(): Worker {
    const worker = new Worker(builtFile('lib/node/server/check-worker.js'), {
      workerData: this.#rules,
      resourceLimits: { maxOldGenerationSizeMb: THREAD_HEAP_MB },
    });
    // With no listener, an error in an idle thread would end the server.
    return worker.on('error', () => this.#idle.delete(worker));
  }
}
