import { pdfReport } from '../test/support/documents.ts';
import { newKey, sealRun } from '../test/support/seals.ts';
import { type App, expect, hostedTest as test } from './support/app.ts';
import { holdChecks } from './support/worker.ts';

const key = newKey();
const { svg } = await sealRun(key);
const report = await pdfReport([{ seals: [{ svg }] }]);

/** A release in which the PDF reader has another name. */
function nextRelease(path: string, body: Buffer) {
  if (path.includes('read-pdf')) return undefined;
  return path === '/sw.js' ? body.toString().replace(/assets\/read-pdf-[^"]*/, 'icons/icon.svg?next') : body;
}

function emptyCaches({ page }: App) {
  return page.evaluate(async () => {
    for (const name of await caches.keys()) await caches.delete(name);
    document.dispatchEvent(new Event('visibilitychange'));
  });
}

test('works offline under a base path', async ({ offlineApp: app }) => {
  await app.button(/^Altered output/).click();
  await app.expectVerdict('INVALID');
});

test('offers an update only after the check, and keeps the trust store through it', async ({
  closedApp: app,
  host,
  page,
}) => {
  const checks = await holdChecks(page);
  await app.openWithServiceWorker();
  await app.readyOffline();
  await app.trust({ 'lab.pem': key.pem });
  await app.add({ 'seal.svg': svg });

  host.serve(nextRelease);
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

test('gives no verdict in a tab whose code an update has taken away', async ({
  storedApp: app,
  host,
  context,
  page,
}) => {
  await app.trust({ 'lab.pem': key.pem });
  host.serve(nextRelease);
  const other = await context.newPage();
  await other.goto(app.url);
  await other.getByRole('button', { name: 'Look for an update' }).click();
  await Promise.all([other.waitForEvent('load'), other.getByRole('button', { name: 'Update', exact: true }).click()]);

  await app.add({ 'report.pdf': report });
  await expect(app.notice('no-verdict')).toContainText('updated');
  await expect(app.button('Reload')).toBeVisible();
  await expect(page.locator('[data-verdict]')).toHaveCount(0);
});

test('stores the app although a request fails at first', async ({ closedApp: app, host, page }) => {
  host.serve((path, body) => (path.includes('read-pdf') ? undefined : body));
  await app.openWithServiceWorker();
  await expect(page.locator('[data-offline="incomplete"]')).toBeVisible();
  host.serve();
  await app.readyOffline();

  await host.close();
  await page.reload();
  await app.add({ 'report.pdf': report });
  await expect(app.check('seal.signature', 'pass')).toBeVisible();
});

test('takes back “Ready offline” when the cache is emptied, and fills it from its own release alone', async ({
  storedApp: app,
  host,
  page,
}) => {
  host.serve((path, body) => (path === '/index.html' ? 'The page of another release' : body));
  await emptyCaches(app);
  await expect(page.locator('[data-offline="incomplete"]')).toBeVisible();
  host.serve();
  await app.readyOffline();

  await host.close();
  await page.reload();
  await app.button(/^Genuine/).click();
  await app.expectVerdict('VERIFIED');
});

test('starts again when the site’s service worker has been removed', async ({ storedApp: app, page }) => {
  await page.evaluate(async () => (await navigator.serviceWorker.ready).unregister());
  await emptyCaches(app);
  const stored = async () =>
    Boolean(
      (await navigator.serviceWorker.getRegistration()) && (await caches.match('licenses.txt', { ignoreSearch: true })),
    );
  await expect.poll(() => page.evaluate(stored)).toBe(true);
  await app.readyOffline();
});
