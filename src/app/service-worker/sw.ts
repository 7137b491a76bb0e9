import { type PrecacheEntry, cleanupOutdatedCaches, precacheAndRoute } from 'workbox-precaching';
import { registerRoute } from 'workbox-routing';
import { keepShared } from '../pwa/share-inbox.ts';

declare const self: ServiceWorkerGlobalScope & { __WB_MANIFEST: PrecacheEntry[] };

precacheAndRoute(self.__WB_MANIFEST, { ignoreURLParametersMatching: [/./] });
cleanupOutdatedCaches();

// Taking over the first visit makes the lazy parts work offline without a reload. An update still waits for consent.
self.addEventListener('activate', (event) => event.waitUntil(self.clients.claim()));
self.addEventListener('message', (event) => {
  if ((event.data as { type?: string } | null)?.type === 'SKIP_WAITING') void self.skipWaiting();
});

const { scope } = self.registration;

registerRoute(
  ({ url }) => url.href === `${scope}share`,
  async ({ request }) => Response.redirect(`${scope}?shared=${await keepShared(request).catch(() => 'lost')}`, 303),
  'POST',
);
