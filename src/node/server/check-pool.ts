import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { endCheckProcess, startCheckProcess } from './check-process.ts';
import type { Answer, CheckReply, CheckRequest, Job, Rules } from './check-worker.ts';
import { Problem } from './problem.ts';

/** At least two, so that one long check does not hold up every other. */
const MAX_PROCESSES = Math.min(4, Math.max(2, availableParallelism()));

/** Runs checks in other processes, where they cannot block the server and can be stopped at any point. */
export class CheckPool {
  readonly #rules: Rules;
  readonly #idle = new Set<ChildProcess>();
  /** The checks that are waiting for a process, in order of arrival. */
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
    await Promise.all([...this.#idle].map(endCheckProcess));
  }

  async #takeTurn(signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    if (this.#running < MAX_PROCESSES) {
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
    const [child = this.#start()] = this.#idle;
    this.#idle.delete(child);
    try {
      child.send({ job, rules: this.#rules } satisfies CheckRequest);
      const [reply] = (await once(child, 'message', { signal })) as [CheckReply];
      if ('failure' in reply) throw new Error(reply.failure);
      this.#idle.add(child);
      return reply;
    } catch (error) {
      await endCheckProcess(child);
      throw error;
    }
  }

  #start(): ChildProcess {
    const child = startCheckProcess();
    return child.on('error', () => this.#idle.delete(child));
  }
}
