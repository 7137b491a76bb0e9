import type { Workbox } from 'workbox-window';
import { State } from '../state.ts';

/** On iOS an accepted update may never report that it has taken control. */
const RELOAD_ANYWAY_MS = 2000;

export const updates = new State<{ offline: 'preparing' | 'ready' | 'unavailable'; updateReady: boolean }>({
  offline: 'preparing',
  updateReady: false,
});

let workbox: Workbox | undefined;

export async function startServiceWorker(): Promise<void> {
  try {
    if (import.meta.env.DEV) throw new Error('The development server has no service worker.');
    workbox = new (await import('workbox-window')).Workbox('./sw.js');
    workbox.addEventListener('waiting', () => updates.set({ updateReady: true }));
    // Another tab accepted the update. This one reloads only when its own user says so.
    workbox.addEventListener('controlling', ({ isUpdate }) => isUpdate && updates.set({ updateReady: true }));
    workbox.addEventListener(
      'redundant',
      () => updates.get().offline === 'preparing' && updates.set({ offline: 'unavailable' }),
    );
    await workbox.register();
    document.addEventListener('visibilitychange', () => document.hidden || void lookForUpdate());
    await navigator.serviceWorker.ready;
    updates.set({ offline: 'ready' });
  } catch {
    updates.set({ offline: 'unavailable' });
  }
}

/** Resolves to a sentence on what was found. */
export async function lookForUpdate(): Promise<string> {
  try {
    const registration = await navigator.serviceWorker.ready;
    await registration.update();
    return (registration.installing ?? registration.waiting)
      ? 'A new version was found.'
      : 'This is the newest version.';
  } catch {
    return 'The app’s host cannot be reached. This version goes on working.';
  }
}

export function applyUpdate(): void {
  workbox?.addEventListener('controlling', () => location.reload());
  workbox?.messageSkipWaiting();
  setTimeout(() => location.reload(), RELOAD_ANYWAY_MS);
}
