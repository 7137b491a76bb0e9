import { App, expect, test } from './support/app.ts';

const iphone = (version: string) =>
  `Mozilla/5.0 (iPhone; CPU iPhone OS ${version} like Mac OS X) Mobile/15E148 Safari/604.1`;
const ipad = (version: string) => `Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) Version/${version} Safari/605.1.15`;
const android = (browser: string) => `Mozilla/5.0 (Linux; Android 10; K) ${browser} Mobile`;

test('leads with the camera on a touch screen, and with files elsewhere', async ({ app, browser }) => {
  await expect(app.page.locator('.drop-area button').first()).toHaveText('Choose files');
  const phone = new App(await browser.newPage({ isMobile: true, hasTouch: true }), app.url);
  await phone.open();
  await expect(phone.page.locator('.drop-area button').first()).toHaveText('Scan a seal');
  await expect(phone.page.getByText('Drop or paste')).toHaveCount(0);
  await phone.page.close();
});

test('offers a folder only where the browser can pick one', async ({ server, browser }) => {
  const BROWSERS: [userAgent: string, hasTouch: boolean, canPick: boolean][] = [
    [iphone('17_6'), true, false],
    [iphone('18_3_2'), true, false],
    [iphone('18_4'), true, true],
    [ipad('18.3'), true, false],
    [ipad('26.0'), true, true],
    [ipad('16.4'), false, true],
    [android('Chrome/131.0.0.0'), true, false],
    [android('Chrome/132.0.0.0'), true, true],
    [android('Firefox/141.0'), true, false],
  ];
  for (const [userAgent, hasTouch, canPick] of BROWSERS) {
    const app = new App(await browser.newPage({ userAgent, hasTouch }), server.url);
    await app.open();
    await expect(app.button('Choose a folder'), userAgent).toHaveCount(Number(canPick));
    await app.page.close();
  }
});

test('folds what passed on a narrow screen, but no problem, and nothing in print', async ({ app, page }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  await app.button(/^Altered/).click();
  const passed = app.check('seal.signature', 'pass');
  const open = ['[data-verdict]', '.signer', '.next-step', '[data-status="fail"]', '[data-file-status="differs"]'];
  for (const part of [...open, '[data-omission]']) await expect(page.locator(part).first()).toBeVisible();
  await expect(passed).toBeHidden();
  await expect(page.locator('.seal')).toBeHidden();

  await page.emulateMedia({ media: 'print' });
  await expect(passed).toBeVisible();
  await page.emulateMedia({ media: 'screen' });
  await app.button(/checks passed$/).click();
  await expect(passed).toBeVisible();

  await app.button('Start over').click();
  await app.button(/^Swapped/).click();
  await expect(page.locator('.seal')).toBeVisible();
});

test('keeps each date on one line, and inside the report', async ({ app, page }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  await app.button(/^Logged/).click();
  for (const fold of [/checks passed$/, 'Diagrams']) await app.button(fold).click();
  const dates = await page
    .getByText(/^\d{4}-\d\d-\d\d [\d:]+ UTC$/)
    .filter({ visible: true })
    .evaluateAll((all) => all.map((date) => [...date.getClientRects()].map(({ right }) => right)));
  expect(dates.length).toBeGreaterThan(3);
  expect(dates.filter((lines) => lines.length !== 1 || lines[0] > 348)).toEqual([]);
});
