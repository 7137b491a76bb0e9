import { Workbox } from 'workbox-window';
import { Store } from '../state/store.ts';

/** On iOS an accepted update may never report that it has taken control. */
const RELOAD_ANYWAY_MS = 2000;

export const updates = new Store({ updateReady: false });

let workbox: Workbox | undefined;

export function registerServiceWorker(): Promise<ServiceWorkerRegistration | undefined> {
  workbox = new Workbox('./sw.js');
  workbox.addEventListener('waiting', () => updates.set({ updateReady: true }));
  // Another tab accepted the update. This one reloads only when its own user says so.
  workbox.addEventListener('controlling', ({ isUpdate }) => isUpdate && updates.set({ updateReady: true }));
  return workbox.register();
}

document.addEventListener('visibilitychange', () => document.hidden || void lookForUpdate());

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
