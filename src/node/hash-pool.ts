// Hashes large files on other cores, which leaves this thread free to read a seal's picture meanwhile.
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { builtFile } from './built-files.ts';
import type { HashJob, HashReply } from './hash-thread.ts';

interface Waiting {
  job: HashJob;
  onRead: (bytes: number) => void;
  resolve: (digest: Uint8Array) => void;
  reject: (error: unknown) => void;
}

/** More threads would not help, because the disk becomes the bottleneck. */
const MAX_THREADS = Math.min(4, availableParallelism());

/** For each thread, the jobs that it has been sent, in order. A thread ends when it has none. */
const threads = new Map<Worker, Waiting[]>();

/** If `onRead` throws, the job ends with that error. */
export function hashOnThread(job: HashJob, onRead: (bytes: number) => void): Promise<Uint8Array> {
  return new Promise((resolve, reject) => send({ job, onRead, resolve, reject }));
}

function send(waiting: Waiting): void {
  const [leastBusy] = [...threads].sort(([, a], [, b]) => a.length - b.length);
  const [thread, queue] = leastBusy && threads.size >= MAX_THREADS ? leastBusy : start();
  queue.push(waiting);
  thread.postMessage(waiting.job);
}

function start(): [Worker, Waiting[]] {
  const thread = new Worker(builtFile('lib/node/hash-thread.js'), { execArgv: [] });
  const queue: Waiting[] = [];
  threads.set(thread, queue);

  /** Terminates the thread, which is the only way to stop a job, and moves its queued jobs to other threads. */
  const end = (error?: unknown): void => {
    threads.delete(thread);
    void thread.terminate();
    queue.shift()?.reject(error);
    queue.splice(0).forEach(send);
  };
  thread.on('error', end);
  thread.on('message', (reply: HashReply) => {
    try {
      if ('error' in reply) throw Object.assign(new Error(), reply.error);
      if ('read' in reply) queue[0]?.onRead(reply.read);
      else queue.shift()?.resolve(reply.digest);
      if (queue.length === 0) end();
    } catch (error) {
      end(error);
    }
  });
  return [thread, queue];
}
