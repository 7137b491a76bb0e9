import sharp from 'sharp';
import { zip } from '../test/support/archives.ts';
import { newKey, sealRun } from '../test/support/seals.ts';
import { expect, test } from './support/app.ts';

const key = newKey();
const run = await sealRun(key);

test.use({ warmsUp: true });

test('with no server and no network: trusts a key, keeps it, and tells genuine from altered', async ({
  offlineApp: app,
  page,
}) => {
  await app.trust({ 'lab.pem': key.pem });
  await app.add({ 'seal.svg': run.svg });
  await app.expectVerdict('VERIFIED');
  await expect(page.locator('figure[data-ring="read"][data-barcode="read"]')).toBeVisible();

  await page.reload();
  await app.goTo('Trusted keys');
  await expect(page.locator(`[data-fingerprint="${key.fingerprint}"]`)).toBeVisible();

  await app.add({ 'run.zip': zip({ ...run.files, 'results/tables/hits.csv': 'altered' }) });
  await app.expectVerdict('INVALID');
  await expect(page.locator('[data-verdict]')).toContainText('results/tables/hits.csv');
  await expect(page.locator('[data-file-status="differs"]')).toHaveCount(1);
});

test('works offline on the first visit, without a reload', async ({ storedApp: app, server, context }) => {
  await app.page.waitForFunction(() => navigator.serviceWorker.controller);
  await server.close();
  await context.setOffline(true);
  await app.button(/^Genuine/).click();
  await app.expectVerdict('VERIFIED');
});

test('takes a file from the share sheet, and keeps no copy', async ({ offlineApp: app, page }) => {
  await page.evaluate((svg) => {
    const form = Object.assign(document.createElement('form'), {
      action: './share',
      method: 'POST',
      enctype: 'multipart/form-data',
    });
    const transfer = new DataTransfer();
    transfer.items.add(new File([svg], 'shared.svg'));
    form.append(Object.assign(document.createElement('input'), { type: 'file', name: 'files', files: transfer.files }));
    document.body.appendChild(form).submit();
  }, run.svg);
  await app.expectVerdict('UNVERIFIED');
  await expect(app.check('seal.signature', 'pass')).toBeVisible();
  expect(await page.evaluate(() => caches.has('sealcheck-shared'))).toBe(false);
});

test('opens a file that the operating system launches it with', async ({ closedApp: app, page }) => {
  await page.addInitScript((svg) => {
    const launch = { files: [{ getFile: async () => new File([svg], 'opened.svg') }] };
    Object.defineProperty(window, 'launchQueue', {
      value: { setConsumer: (consume: (value: unknown) => void) => consume(launch) },
    });
  }, run.svg);
  await app.open();
  await expect(app.check('seal.signature', 'pass')).toBeVisible();
});

test('has a manifest that Chromium accepts, and installs when the browser offers it', async ({
  app,
  page,
  context,
}) => {
  const { errors, data } = await (await context.newCDPSession(page)).send('Page.getAppManifest');
  expect(errors).toEqual([]);
  expect(JSON.parse(data!)).toMatchObject({
    id: './',
    start_url: './',
    file_handlers: [{}],
    share_target: { action: './share' },
  });
  const { screenshots } = JSON.parse(data!);
  expect(screenshots).toMatchObject([{ form_factor: 'narrow' }, {}, { form_factor: 'wide' }]);
  for (const { src, sizes } of screenshots) {
    const { width, height } = await sharp(`dist/app/${src}`).metadata();
    expect(`${width}x${height}`).toBe(sizes);
  }

  await page.evaluate(() =>
    dispatchEvent(Object.assign(new Event('beforeinstallprompt'), { prompt: () => (document.title = 'asked') })),
  );
  await app.button('Install').click();
  await expect(page).toHaveTitle('asked');
});

test('binds its worker by the content security policy', async ({ server, page }) => {
  await page.goto(server.url);
  const [worker] = await Promise.all([
    page.waitForEvent('worker'),
    page.getByRole('button', { name: /^Swapped/ }).click(),
  ]);
  // A timer's callback is outside the debugger's own exemption from the policy.
  const outcome = await worker.evaluate(
    () =>
      new Promise((resolve) =>
        setTimeout(() => {
          try {
            resolve(new Function('return "ran"')());
          } catch (error) {
            resolve((error as Error).name);
          }
        }),
      ),
  );
  expect(outcome).toBe('EvalError');
});

test('names no missing feature where none is', async ({ storedApp: { page } }) => {
  await expect(page.getByRole('alert')).toHaveCount(0);
});
