// The page's one way to the engine. The worker starts at the first call, and again after it has been lost.
import type { Progress } from '../engine/index.ts';
import type { CheckSettings, Item } from './api.ts';
import { Connection, WorkerLost } from './connection.ts';
import type { Packed, ShownResult } from './present.ts';
import type { AnswerOf, ArgumentOf, Method } from './protocol.ts';

// What the page needs at once, in order to show text that has not been through the worker.
export { messageOf } from '../engine/errors.ts';
export { inert } from '../engine/report/inert.ts';
export { count } from '../engine/report/wording.ts';
export { formatTime } from '../engine/encoding/time.ts';
export { VERSION } from '../engine/version.ts';

/** Handing over a file costs the main thread a little, so a large folder goes in several messages. */
const ITEMS_PER_MESSAGE = 40;

let current: Connection | undefined;

/** Runs a task on the worker. It starts again on a new one if that is stopped for another's sake, and once after a crash. */
async function onWorker<T>(task: (connection: Connection) => Promise<T>, signal?: AbortSignal): Promise<T> {
  for (let crashes = 0; ;) {
    signal?.throwIfAborted();
    if (!current || current.lost) current = new Connection();
    const connection = current;
    // Ending the worker is the only way to stop code that does not yield, such as a long render.
    const stop = (): void => connection.end(false);
    signal?.addEventListener('abort', stop);
    try {
      return await task(connection);
    } catch (error) {
      if (!(error instanceof WorkerLost) || (error.crashed && ++crashes > 1)) throw error;
    } finally {
      signal?.removeEventListener('abort', stop);
    }
  }
}

export function ask<M extends Exclude<Method, 'hold' | 'verify' | 'scan'>>(
  method: M,
  argument: ArgumentOf<M>,
): Promise<AnswerOf<M>> {
  return onWorker((connection) => connection.call(method, argument));
}

export function check(
  items: readonly Item[],
  settings: CheckSettings,
  signal: AbortSignal,
  onProgress: (progress: Progress) => void,
): Promise<ShownResult> {
  return onWorker(async (connection) => {
    // Files that are sent to a worker which is still starting hold up the main thread until it has.
    await connection.call('hold', []);
    const fresh = items.filter(({ id }) => !connection.held.has(id));
    for (let at = 0; at < fresh.length; at += ITEMS_PER_MESSAGE) {
      await connection.call('hold', fresh.slice(at, at + ITEMS_PER_MESSAGE));
    }
    const ids = items.map(({ id }) => id);
    connection.held = new Set(ids);
    return connection.call('verify', { ...settings, ids }, onProgress);
  }, signal);
}

/** `grab` gives the camera's newest frame, which then belongs to the worker. */
export function scan(grab: () => Promise<ImageBitmap>): Promise<AnswerOf<'scan'>> {
  return onWorker(async (connection) => connection.call('scan', await grab()));
}

export function unpack<T>(packed: Packed<T>): T {
  return JSON.parse(new TextDecoder().decode(packed)) as T;
}
