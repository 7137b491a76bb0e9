// Answers the page's calls.
import { inert } from '../engine/encoding/inert.ts';
import { PlatformError, messageOf } from '../engine/errors.ts';
import type { Progress } from '../engine/index.ts';
import { api } from './api.ts';
import { type ShownResult, packedIn } from './present.ts';
import type { Reply, Request } from './protocol.ts';

const PROGRESS_INTERVAL_MS = 80;

const reply = (message: Reply, transfer: Transferable[] = []): void => postMessage(message, { transfer });

async function answer({ id, method, argument }: Request): Promise<void> {
  let reported = 0;
  const onProgress = (progress: Progress): void => {
    if (performance.now() - reported < PROGRESS_INTERVAL_MS) return;
    reported = performance.now();
    reply({ type: 'progress', id, progress });
  };
  try {
    const value = await api[method](argument as never, onProgress);
    reply({ type: 'answer', id, value }, method === 'verify' ? packedIn(value as ShownResult) : []);
  } catch (error) {
    if (error instanceof PlatformError && error.code === 'unreadable') reply({ type: 'not-loaded' });
    else reply({ type: 'error', id, message: inert(messageOf(error)) });
  }
}

addEventListener('message', ({ data }: MessageEvent<Request>) => void answer(data));
reply({ type: 'started' });

// No event tells a page that its worker was killed, but the worker's locks are released. Locks need HTTPS.
if (isSecureContext && 'locks' in navigator) {
  const lock = `sealcheck-worker-${crypto.randomUUID()}`;
  void navigator.locks.request(lock, () => {
    reply({ type: 'alive', lock });
    return new Promise(() => undefined);
  });
}
