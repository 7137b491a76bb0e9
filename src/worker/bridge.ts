// The page's only interface to the engine. The worker starts at the first call, and restarts after it has been lost.
import type { Progress } from '../engine/index.ts';
import type { CheckSettings, ExportForm, Item } from './api.ts';
import { Connection, WorkerLost } from './connection.ts';
import type { Packed, ShownResult } from './present.ts';
import type { AnswerOf, ArgumentOf, Method } from './protocol.ts';

// Helpers that the page needs synchronously, to show text that has not been through the worker.
export { messageOf } from '../engine/errors.ts';
export { missingFeatures } from '../engine/features.ts';
export { inert, toSafeJson } from '../engine/encoding/inert.ts';
export { count, singularOrPlural, tally } from '../engine/encoding/wording.ts';
export { formatTime } from '../engine/encoding/time.ts';
export { VERSION } from '../engine/version.ts';

/** Whether a call failed because part of the app's code could not be loaded, which a reload may fix. */
export function isNotLoaded(error: unknown): boolean {
  return error instanceof WorkerLost && error.cause === 'not-loaded';
}

export interface CheckResult extends ShownResult {
  /** Writes the export on request, because that can take longer than the check. */
  exportAs: (form: ExportForm) => Promise<Blob>;
  /** Call it at once, as the worker holds only its latest result. It may have to hash the files first. */
  toPastCheck: () => Promise<AnswerOf<'pastCheck'>>;
}

/** Files are sent in small batches, because the main thread blocks on the browser for each file that it posts. */
const ITEMS_PER_MESSAGE = 16;

let current: Connection | undefined;

/**
 * Runs a task on the worker. The task is retried on a new worker whenever another call's cancellation stops the worker,
 * and once if the worker crashes or fails to load.
 */
async function onWorker<T>(task: (connection: Connection) => Promise<T>, signal?: AbortSignal): Promise<T> {
  for (let failures = 0; ;) {
    signal?.throwIfAborted();
    if (!current || current.lost) current = new Connection();
    const connection = current;
    // Ending the worker is the only way to stop code that does not yield, such as a long render.
    const stop = (): void => connection.end('stopped');
    signal?.addEventListener('abort', stop);
    try {
      return await task(connection);
    } catch (error) {
      if (!(error instanceof WorkerLost) || (error.cause !== 'stopped' && ++failures > 1)) throw error;
    } finally {
      signal?.removeEventListener('abort', stop);
    }
  }
}

export function ask<M extends Exclude<Method, 'hold' | 'verify' | 'exportResult' | 'pastCheck' | 'scan'>>(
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
): Promise<CheckResult> {
  const ids = items.map(({ id }) => id);
  return onWorker(async (checker) => {
    await handOver(items, checker);
    const shown = await checker.call('verify', { ...settings, ids }, onProgress);
    const exportFrom = async (connection: Connection, form: ExportForm): Promise<Blob> => {
      // If the worker was replaced, its result is gone. Checking the same files at the same time reproduces it.
      if (connection !== checker) {
        await handOver(items, connection);
        await connection.call('verify', { ...settings, ids, at: new Date(shown.evaluatedAt) });
      }
      return connection.call('exportResult', form);
    };
    return {
      ...shown,
      exportAs: (form) => onWorker((connection) => exportFrom(connection, form), signal),
      toPastCheck: () => checker.call('pastCheck', settings.trust),
    };
  }, signal);
}

async function handOver(items: readonly Item[], connection: Connection): Promise<void> {
  const fresh = items.filter(({ id }) => !connection.held.has(id));
  // Wait until the worker has started and the last file is readable. Posting a file earlier would block the main
  // thread.
  const last = fresh.length > ITEMS_PER_MESSAGE ? fresh.at(-1) : undefined;
  await Promise.all([connection.call('hold', []), last && waitUntilReadable(last.data)]);
  for (let at = 0; at < fresh.length; at += ITEMS_PER_MESSAGE) {
    await connection.call('hold', fresh.slice(at, at + ITEMS_PER_MESSAGE));
  }
  connection.held = new Set(items.map(({ id }) => id));
}

/** Waits for a file's first bytes. If it cannot be read, the check will say so. */
async function waitUntilReadable(data: Blob): Promise<void> {
  const reader = data.stream().getReader();
  await reader.read().then(
    () => reader.cancel(),
    () => undefined,
  );
}

/** `grab` gives the camera's newest frame, which then belongs to the worker. */
export function scan(grab: () => Promise<ImageBitmap>): Promise<AnswerOf<'scan'>> {
  return onWorker(async (connection) => connection.call('scan', await grab()));
}

export function unpack<T>(packed: Packed<T>): T {
  return JSON.parse(new TextDecoder().decode(packed)) as T;
}
