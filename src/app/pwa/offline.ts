// Keeps the app ready for offline use, and knows whether it is.
import { messageSW } from 'workbox-window';
import { Store } from '../state/store.ts';
import { lookForUpdate, registerServiceWorker } from './updates.ts';

const CHECK_AGAIN_MS = 15_000;
const MAX_RETRY_MS = 300_000;
/** A service worker that is ended in the middle of a request never answers it. */
const ANSWER_MS = { CHECK_CACHE: 10_000, FILL_CACHE: 120_000 };

export const offline = new Store<{ status: 'preparing' | 'ready' | 'incomplete' | 'unavailable' }>({
  status: 'preparing',
});

let registration: ServiceWorkerRegistration | undefined;

export async function keepReadyOffline(): Promise<void> {
  // The development server has no service worker.
  for (let failures = 0; 'serviceWorker' in navigator && !import.meta.env.DEV;) {
    const outcome = await prepare().catch((error: unknown) => error);
    if (outcome instanceof DOMException && ['SecurityError', 'NotSupportedError'].includes(outcome.name)) break;
    failures = outcome === true ? 0 : failures + 1;
    offline.set({ status: failures === 0 ? 'ready' : 'incomplete' });
    await pause(failures === 0 ? CHECK_AGAIN_MS : Math.min(MAX_RETRY_MS, 500 * 2 ** failures));
  }
  offline.set({ status: 'unavailable' });
}

/** Resolves to whether every file of the app is stored. */
async function prepare(): Promise<boolean> {
  // A failed installation leaves no registration behind, and nor does clearing the site's data.
  if (!registration?.active || registration !== (await navigator.serviceWorker.getRegistration())) {
    markNotReady();
    registration = await registerServiceWorker();
  }
  const worker = registration?.active ?? registration?.waiting ?? registration?.installing;
  if (!worker || !(await activates(worker))) return false;
  if (await ask(worker, 'CHECK_CACHE')) return true;
  markNotReady();
  if (await ask(worker, 'FILL_CACHE')) return true;
  // The host may no longer have this release.
  void lookForUpdate();
  return false;
}

function markNotReady(): void {
  if (offline.get().status === 'ready') offline.set({ status: 'preparing' });
}

async function activates(worker: ServiceWorker): Promise<boolean> {
  while (worker.state !== 'activated' && worker.state !== 'redundant') {
    await new Promise((resolve) => worker.addEventListener('statechange', resolve, { once: true }));
  }
  return worker.state === 'activated';
}

function ask(worker: ServiceWorker, type: keyof typeof ANSWER_MS): Promise<unknown> {
  return Promise.race([messageSW(worker, { type }), new Promise((resolve) => setTimeout(resolve, ANSWER_MS[type]))]);
}

/** Ends early when the device goes online, or the user returns to the app. */
async function pause(milliseconds: number): Promise<void> {
  const ended = new AbortController();
  await new Promise((resolve) => {
    setTimeout(resolve, milliseconds);
    addEventListener('online', resolve, { signal: ended.signal });
    document.addEventListener('visibilitychange', resolve, { signal: ended.signal });
  });
  ended.abort();
}
