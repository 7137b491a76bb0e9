// The messages between the bridge and the worker.
import type { Progress } from '../engine/index.ts';
import type { WorkerApi } from './api.ts';

export type Method = keyof WorkerApi;
export type ArgumentOf<M extends Method> = Parameters<WorkerApi[M]>[0];
export type AnswerOf<M extends Method> = Awaited<ReturnType<WorkerApi[M]>>;

export interface Request {
  id: number;
  method: Method;
  argument: unknown;
}

export type Reply =
  /** The worker is ready for messages. A request sent before this would be lost. */
  | { type: 'started' }
  /** A part of the worker's code could not be fetched. A browser may remember that for as long as the worker lives. */
  | { type: 'not-loaded' }
  /** The worker holds this lock for as long as it lives. */
  | { type: 'alive'; lock: string }
  | { type: 'progress'; id: number; progress: Progress }
  | { type: 'answer'; id: number; value: unknown }
  | { type: 'error'; id: number; message: string };
