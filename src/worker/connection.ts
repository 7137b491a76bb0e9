import type { Progress } from '../engine/index.ts';
import type { AnswerOf, ArgumentOf, Method, Reply } from './protocol.ts';

/** The worker ended before it answered: `crashed` by itself, or was stopped for another call's sake. */
export class WorkerLost extends Error {
  readonly crashed: boolean;

  constructor(crashed: boolean) {
    super('The checker stopped unexpectedly. The files may be too large for this device’s memory.');
    this.crashed = crashed;
  }
}

interface Call {
  resolve: (value: unknown) => void;
  reject: (error: Error) => void;
  onProgress: ((progress: Progress) => void) | undefined;
}

/** One worker's life, from the page's side. */
export class Connection {
  /** The ids of the items that this worker holds. */
  held = new Set<number>();
  lost: WorkerLost | undefined;
  readonly #worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module', name: 'sealcheck' });
  readonly #calls = new Map<number, Call>();
  #nextId = 0;

  constructor() {
    this.#worker.addEventListener('message', ({ data }: MessageEvent<Reply>) => this.#receive(data));
    for (const event of ['error', 'messageerror']) this.#worker.addEventListener(event, () => this.end(true));
  }

  call<M extends Method>(method: M, argument: ArgumentOf<M>, onProgress?: Call['onProgress']): Promise<AnswerOf<M>> {
    return new Promise<unknown>((resolve, reject) => {
      if (this.lost) throw this.lost;
      const id = this.#nextId++;
      this.#worker.postMessage({ id, method, argument }, argument instanceof ImageBitmap ? [argument] : []);
      this.#calls.set(id, { resolve, reject, onProgress });
    }) as Promise<AnswerOf<M>>;
  }

  end(crashed: boolean): void {
    this.lost ??= new WorkerLost(crashed);
    this.#worker.terminate();
    for (const { reject } of this.#calls.values()) reject(this.lost);
    this.#calls.clear();
  }

  #receive(reply: Reply): void {
    if (reply.type === 'alive') {
      void navigator.locks.request(reply.lock, () => this.end(true));
      return;
    }
    const call = this.#calls.get(reply.id);
    if (reply.type === 'progress') {
      call?.onProgress?.(reply.progress);
      return;
    }
    this.#calls.delete(reply.id);
    if (reply.type === 'answer') call?.resolve(reply.value);
    else call?.reject(new Error(reply.message));
  }
}
