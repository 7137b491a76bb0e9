import { type PrecacheEntry, cleanupOutdatedCaches, precacheAndRoute } from 'workbox-precaching';
import { registerRoute } from 'workbox-routing';
import { keepShared } from '../browser/share-inbox.ts';
import { addToCache, missingFromCache } from './stored-files.ts';

declare const self: ServiceWorkerGlobalScope;

const FILES = self.__WB_MANIFEST as PrecacheEntry[];

// Installed without their hashes, so that a host which rewrites the page does not keep the app from working offline.
precacheAndRoute(
  FILES.map(({ url, revision }) => ({ url, revision })),
  { ignoreURLParametersMatching: [/./] },
);
cleanupOutdatedCaches();

// Taking over the first visit makes the lazy parts work offline without a reload. An update still waits for consent.
self.addEventListener('activate', (event) => event.waitUntil(self.clients.claim()));
self.addEventListener('message', (event) => {
  const type = (event.data as { type?: string } | null)?.type;
  if (type === 'SKIP_WAITING') void self.skipWaiting();
  if (type === 'CHECK_CACHE' || type === 'FILL_CACHE') {
    const answer = isStored(type === 'FILL_CACHE').catch(() => false);
    event.waitUntil(answer.then((stored) => event.ports[0]?.postMessage(stored)));
  }
});

async function isStored(fill: boolean): Promise<boolean> {
  if (fill) await addToCache(await missingFromCache(FILES));
  return (await missingFromCache(FILES)).length === 0;
}

const { scope } = self.registration;

registerRoute(
  ({ url }) => url.href === `${scope}share`,
  async ({ request }) => Response.redirect(`${scope}?shared=${await keepShared(request).catch(() => 'lost')}`, 303),
  'POST',
);
