// A plain static host, with the app under a path, that can publish a new release.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { loadStaticFiles } from '../dist/lib/node/server/static-files.js';
import { newKey, sealRun } from '../test/support/seals.ts';
import { test as base, expect } from './support/app.ts';
import { holdChecks } from './support/worker.ts';

const BASE = '/tools/sealcheck';
const key = newKey();
const { svg } = await sealRun(key);
let release = 1;

const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
  async server({}, use) {
    const files = await loadStaticFiles('dist/app');
    const host = createServer(({ url = '' }, response) => {
      const file = url.startsWith(BASE) ? files.get(url.slice(BASE.length).replace(/\?.*/, '')) : undefined;
      response.writeHead(file ? 200 : 404, file?.headers).write(file?.body ?? '');
      response.end(url.endsWith('/sw.js') ? `\n// release ${release}` : '');
    });
    await once(host.listen(0, '127.0.0.1'), 'listening');
    const close = async () => host.close().closeAllConnections();
    await use({ url: `http://127.0.0.1:${(host.address() as AddressInfo).port}${BASE}/`, close });
    await close();
  },
});

test('works offline under a base path', async ({ offlineApp: app }) => {
  await app.button(/^Altered output/).click();
  await app.expectVerdict('INVALID');
});

test('offers an update only after the check, and keeps the trust store through it', async ({
  closedApp: app,
  page,
}) => {
  const checks = await holdChecks(page);
  await app.open();
  await app.readyOffline();
  await app.trust({ 'lab.pem': key.pem });
  await app.add({ 'seal.svg': svg });

  release++;
  await app.button('Look for an update').click();
  await expect.poll(() => page.evaluate(async () => (await navigator.serviceWorker.ready).waiting !== null)).toBe(true);
  await expect(app.button('Cancel')).toBeVisible();
  await expect(app.button('Update')).toBeHidden();

  await checks.release();
  await app.expectVerdict('VERIFIED');
  await Promise.all([page.waitForEvent('load'), app.button('Update').click()]);
  expect(await page.evaluate(async () => (await navigator.serviceWorker.ready).waiting)).toBeNull();
  await app.goTo('Trusted keys');
  await expect(page.locator(`[data-fingerprint="${key.fingerprint}"]`)).toBeVisible();
});
