import type { Progress } from '../engine/index.ts';
import type { AnswerOf, ArgumentOf, Method, Reply, Request } from './protocol.ts';

const CAUSES = {
  stopped: 'The checker was stopped.',
  crashed: 'The checker stopped unexpectedly. The files may be too large for this device’s memory.',
  'not-loaded':
    'A part of Sealcheck could not be loaded. This device may be offline, or the app was updated after this page was ' +
    'opened. Go online, reload the page, and add your files again.',
};

/** The worker ended before it answered. `stopped` means that it was terminated to cancel a call. */
export class WorkerLost extends Error {
  override readonly cause: keyof typeof CAUSES;

  constructor(cause: keyof typeof CAUSES) {
    super(CAUSES[cause]);
    this.cause = cause;
  }
}

interface Call {
  resolve: (value: unknown) => void;
  reject: (error: Error) => void;
  onProgress: ((progress: Progress) => void) | undefined;
}

/** The page's connection to one worker. Once that worker is lost, a new `Connection` is needed. */
export class Connection {
  /** The ids of the items that this worker holds. */
  held = new Set<number>();
  lost: WorkerLost | undefined;
  readonly #worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module', name: 'sealcheck' });
  readonly #calls = new Map<number, Call>();
  #nextId = 0;
  /** The requests that wait for the worker to start. Undefined once it has. */
  #waiting: Request[] | undefined = [];

  constructor() {
    this.#worker.addEventListener('message', ({ data }: MessageEvent<Reply>) => this.#receive(data));
    const onError = (event: Event): void => {
      event.preventDefault();
      this.end(this.#waiting ? 'not-loaded' : 'crashed');
    };
    for (const event of ['error', 'messageerror']) this.#worker.addEventListener(event, onError);
  }

  call<M extends Method>(method: M, argument: ArgumentOf<M>, onProgress?: Call['onProgress']): Promise<AnswerOf<M>> {
    return new Promise<unknown>((resolve, reject) => {
      if (this.lost) throw this.lost;
      const id = this.#nextId++;
      this.#send({ id, method, argument });
      this.#calls.set(id, { resolve, reject, onProgress });
    }) as Promise<AnswerOf<M>>;
  }

  end(cause: WorkerLost['cause']): void {
    this.lost ??= new WorkerLost(cause);
    this.#worker.terminate();
    for (const { reject } of this.#calls.values()) reject(this.lost);
    this.#calls.clear();
  }

  #send(request: Request): void {
    if (this.#waiting) this.#waiting.push(request);
    else this.#worker.postMessage(request, request.argument instanceof ImageBitmap ? [request.argument] : []);
  }

  #receive(reply: Reply): void {
    if (reply.type === 'started') {
      const waiting = this.#waiting ?? [];
      this.#waiting = undefined;
      for (const request of waiting) this.#send(request);
    } else if (reply.type === 'not-loaded') {
      this.end('not-loaded');
    } else if (reply.type === 'alive') {
      void navigator.locks.request(reply.lock, () => this.end('crashed'));
    } else {
      this.#settle(reply);
    }
  }

  #settle(reply: Extract<Reply, { id: number }>): void {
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
