// Refills the cache. A browser may empty Cache Storage but keep the service worker, which fills it only when installed.
import { cacheNames, copyResponse } from 'workbox-core';
import { type PrecacheEntry, getCacheKeyForURL } from 'workbox-precaching';

export async function missingFromCache(files: readonly PrecacheEntry[]): Promise<PrecacheEntry[]> {
  const cache = await caches.open(cacheNames.precache);
  const stored = new Set((await cache.keys()).map(({ url }) => url));
  return files.filter((file) => !stored.has(keyOf(file)));
}

/** Each file must have its hash, since the host may by now serve another release. */
export async function addToCache(files: readonly PrecacheEntry[]): Promise<void> {
  const cache = await caches.open(cacheNames.precache);
  await Promise.allSettled(
    files.map(async (file) => {
      const response = await fetch(file.url, { cache: 'reload', integrity: file.integrity ?? '' });
      // A browser will not show a page from a response that was redirected.
      if (response.ok) await cache.put(keyOf(file), await copyResponse(response));
    }),
  );
}

function keyOf({ url }: PrecacheEntry): string {
  return getCacheKeyForURL(url) ?? url;
}
