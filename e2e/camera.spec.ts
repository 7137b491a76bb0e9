// Through Chromium's fake camera, which plays a file.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sharp from 'sharp';
import { drawBarcode } from '../src/issuer/draw.ts';
import { zip } from '../test/support/archives.ts';
import { cameraFlags, toFilm } from '../test/support/film.ts';
import { newKey, sealRun, toPng, withPart, without } from '../test/support/seals.ts';
import { type App, expect, test as base } from './support/app.ts';
import { LAUNCH_OPTIONS, QUICK_LAUNCH_OPTIONS } from './support/chromium.ts';
import { checker } from './support/worker.ts';

const [WIDTH, HEIGHT] = [1280, 720];
const key = newKey();
const run = await sealRun(key);
const other = await sealRun(key);

const test = base.extend<object, { film: string }>({
  film: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
    async ({}, use) => {
      const folder = mkdtempSync(join(tmpdir(), 'sealcheck-camera-'));
      await use(join(folder, 'film.y4m'));
      rmSync(folder, { recursive: true });
    },
    { scope: 'worker' },
  ],
  launchOptions: [
    async ({ film }, use) => {
      await use({ ...LAUNCH_OPTIONS, args: [...QUICK_LAUNCH_OPTIONS.args, ...cameraFlags(film)] });
    },
    { scope: 'worker' },
  ],
});
test.use({ permissions: ['camera'] });
// One browser for all of them, since it needs its own flags.
test.describe.configure({ mode: 'default' });

/** Holds a picture before the camera, turned and a little soft. */
async function show(film: string, svgOrPng: string | Buffer) {
  const turned = await sharp(typeof svgOrPng === 'string' ? await toPng(svgOrPng, 520) : svgOrPng)
    .rotate(14, { background: '#fff' })
    .blur(0.6)
    .toBuffer();
  const paper = sharp({ create: { width: WIDTH, height: HEIGHT, channels: 3, background: '#bbb' } });
  const scene = await paper
    .composite([{ input: turned }])
    .png()
    .toBuffer();
  writeFileSync(film, await toFilm(scene));
}

/** Starts a scan, and returns a count of the camera tracks that are still on. */
async function scan(app: App) {
  const tracks = await app.page.evaluateHandle(() => {
    const opened: MediaStreamTrack[] = [];
    const open = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
    navigator.mediaDevices.getUserMedia = async (constraints) => {
      const stream = await open(constraints);
      opened.push(...stream.getTracks());
      return stream;
    };
    return opened;
  });
  await app.button(/^Scan/).click();
  return () => tracks.evaluate((opened) => opened.filter(({ readyState }) => readyState === 'live').length);
}

test('does not decode the frame that it has read a second time', async ({ app, film, page }) => {
  await show(film, run.svg);
  await (await checker(page)).evaluate('globalThis.createImageBitmap = () => Promise.reject(new Error())');
  await scan(app);
  await expect(app.check('seal.signature', 'pass')).toBeVisible();
});

test('verifies a printed seal offline, releases the camera, and then checks the run against it', async ({
  offlineApp: app,
  film,
  page,
}) => {
  await show(film, run.svg);
  await app.trust({ 'lab.pem': key.pem });
  const liveTracks = await scan(app);
  await app.expectVerdict('VERIFIED');
  await expect.poll(liveTracks).toBe(0);

  await app.add({ 'run.zip': zip({ ...without(run.files, /^seal\/seal/), 'results/summary.json': 'altered' }) });
  await expect(page.locator('[data-verdict="INVALID"]')).toContainText('summary.json');
});

test('finds a swapped ring offline', async ({ offlineApp: app, film }) => {
  await show(film, withPart(run.svg, 'ring', other.svg));
  await app.trust({ 'lab.pem': key.pem });
  await scan(app);
  await app.expectVerdict('INVALID');
  await expect(app.check('seal.ring', 'fail')).toBeVisible();
});

test('says that someone else’s QR code is not a seal, and stays where it is', async ({
  offlineApp: app,
  film,
  page,
  context,
}) => {
  const code = drawBarcode('HTTPS://EXAMPLE.INVALID/OFFER');
  await show(
    film,
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="-40 -40 80 80" width="50mm" height="50mm">${code}</svg>`,
  );
  await scan(app);
  await expect(page.locator('[data-advice="foreign"]')).toContainText('not a seal');
  expect(context.pages().map((each) => each.url())).toEqual([app.url]);
});

test('outlines a seal with one channel, gives no verdict, and lets go of the camera while hidden', async ({
  app,
  film,
  page,
}) => {
  await show(film, withPart(run.svg, 'ring', undefined));
  const liveTracks = await scan(app);
  await expect(page.getByText('Barcode read')).toBeVisible();
  await expect(page.locator('.viewfinder polygon')).toBeVisible();
  await expect(page.getByText('Ring not read yet')).toBeVisible();

  for (const hidden of [true, false]) {
    await page.evaluate((value) => {
      Object.defineProperty(document, 'hidden', { value, configurable: true });
      document.dispatchEvent(new Event('visibilitychange'));
    }, hidden);
    await expect.poll(liveTracks).toBe(hidden ? 0 : 1);
  }
  await expect(page.getByText('Barcode read')).toBeVisible();
  await app.button('Close the camera').click();
  await expect.poll(liveTracks).toBe(0);
  await expect(page.locator('[data-verdict]')).toHaveCount(0);
});

test('offers torch, zoom and a choice of camera where there are any, and remembers the choice', async ({
  closedApp: app,
  film,
  page,
}) => {
  await show(film, withPart(run.svg, 'ring', undefined));
  await page.addInitScript(() => {
    const note = (value: unknown) => (document.title = JSON.stringify(value));
    const open = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
    Object.assign(navigator.mediaDevices, {
      getUserMedia: (constraints: unknown) => (note(constraints), open({ video: true })),
      enumerateDevices: async () =>
        ['wide', 'macro'].map((name) => ({ kind: 'videoinput', deviceId: name, label: name })),
    });
    Object.assign(MediaStreamTrack.prototype, {
      getCapabilities: () => ({ torch: true, zoom: { min: 1, max: 4, step: 1 } }),
      applyConstraints: async ({ advanced }: { advanced: object[] }) => 'focusMode' in advanced[0] || note(advanced),
    });
  });
  await app.open();
  await app.button(/^Scan/).click();
  await expect(page).toHaveTitle(/"environment"/);
  await app.button('Torch').click();
  await page.getByLabel('Zoom').fill('3');
  await expect(page).toHaveTitle('[{"torch":true,"zoom":3}]');
  await page.getByRole('combobox').selectOption('macro');
  await page.reload();
  await app.button(/^Scan/).click();
  await expect(page).toHaveTitle(/"exact":"macro"/);
});

test('explains denied permission offline, and takes a photo instead', async ({ offlineApp: app, film, context }) => {
  await show(film, run.svg);
  await context.clearPermissions();
  await context.grantPermissions([]);
  await app.trust({ 'lab.pem': key.pem });
  await scan(app);
  await expect(app.notice('camera-denied')).toBeVisible();
  await app.choose('Take a photo', { 'photo.png': await toPng(run.svg) });
  await app.expectVerdict('VERIFIED');
});

const BROKEN_CAMERAS = {
  insecure: () => Object.defineProperty(window, 'isSecureContext', { value: false }),
  'no-camera': () =>
    (navigator.mediaDevices.getUserMedia = () => Promise.reject(new DOMException('', 'NotFoundError'))),
  busy: () => (navigator.mediaDevices.getUserMedia = () => Promise.reject(new DOMException('', 'NotReadableError'))),
  'no-frames': () =>
    (navigator.mediaDevices.getUserMedia = async () => document.createElement('canvas').captureStream(0)),
};

for (const [problem, breakCamera] of Object.entries(BROKEN_CAMERAS)) {
  test(`has its own words for ${problem}`, async ({ closedApp: app, page }) => {
    await page.addInitScript(breakCamera);
    await app.open();
    await app.button(/^Scan/).click();
    await expect(app.notice(`camera-${problem}`)).toBeVisible();
    await expect(app.button('Take a photo')).toBeVisible();
    await expect(app.button('Try again')).toBeVisible();
  });
}

test('scans once a busy camera is free', async ({ app, film, page }) => {
  await show(film, run.svg);
  await page.evaluate(BROKEN_CAMERAS.busy);
  await app.button(/^Scan/).click();
  await expect(app.notice('camera-busy')).toBeVisible();
  await page.evaluate(() => Reflect.deleteProperty(navigator.mediaDevices, 'getUserMedia'));
  await app.button('Try again').click();
  await expect(app.check('seal.ring', 'pass')).toBeVisible();
});

test('shows a sample seal, knows it when it is scanned, and never offers its key', async ({
  offlineApp: app,
  film,
  page,
}) => {
  await page.getByRole('link', { name: 'Show a sample seal' }).click();
  const picture = page.getByRole('img', { name: 'The sample seal' });
  await picture.evaluate((image: HTMLImageElement) => image.decode());
  await show(film, await picture.screenshot());
  await app.goTo('Check');
  await scan(app);
  await app.expectVerdict('UNVERIFIED');
  await expect(app.notice('sample')).toContainText('sample seal');
  await expect(app.button('Trust this key')).toHaveCount(0);

  await app.button('Check it with the sample key').click();
  await app.expectVerdict('VERIFIED');
  await expect(app.notice('sample')).toContainText('samples alone');
});
