// Takes the pictures for the manual and for the browser's install dialog: `npm run screenshots`, after a build.
import { readFileSync } from 'node:fs';
import { type Page, chromium } from '@playwright/test';
import sharp from 'sharp';
import { startServer } from '../dist/lib/node/server/server.js';
import { LAUNCH_OPTIONS } from '../e2e/support/chromium.ts';
import { toPng } from '../test/support/seals.ts';

const PHONE = { viewport: { width: 390, height: 780 }, deviceScaleFactor: 2, isMobile: true, hasTouch: true };
const DESKTOP = { viewport: { width: 1280, height: 800 } };
const README = { viewport: { width: 1000, height: 900 } };

const sample = (name: RegExp) => async (page: Page) => {
  await page.getByRole('button', { name }).click();
  await page.getByRole('heading', { name: 'Who signed' }).waitFor();
};

/** Holds the sample seal before a simulated camera. Its ring is partly out of view, so that the scan does not end. */
async function aimCamera(page: Page) {
  const seal = await toPng(readFileSync('public/samples/seal.svg', 'utf8'), 760);
  await page.evaluate(
    async (bytes) => {
      const picture = await createImageBitmap(new Blob([Uint8Array.from(bytes)]));
      const canvas = Object.assign(document.createElement('canvas'), { width: 720, height: 800 });
      const context = Object.assign(canvas.getContext('2d')!, { filter: 'brightness(0.9) blur(0.5px)' });
      setInterval(() => {
        context.resetTransform();
        context.fillStyle = '#fff';
        context.fillRect(-9, -9, 999, 999);
        context.translate(385, 400);
        context.rotate(0.12);
        context.drawImage(picture, -545, -545, 1090, 1090);
      }, 200);
      navigator.mediaDevices.getUserMedia = async () => canvas.captureStream();
    },
    [...seal],
  );
  await page.getByRole('button', { name: 'Scan a seal' }).click();
  await page.getByText('Barcode read').waitFor();
}

const SCENES = [
  { path: 'public/screenshots/scan.png', device: PHONE },
  { path: 'public/screenshots/verified.png', device: PHONE, arrange: sample(/^Genuine/) },
  { path: 'public/screenshots/altered.png', device: DESKTOP, arrange: sample(/^Altered/) },
  { path: 'docs/images/scan.png', device: PHONE, arrange: aimCamera },
  { path: 'docs/images/result-phone.png', device: PHONE, arrange: sample(/^Genuine/) },
  { path: 'docs/images/result.png', device: README, arrange: sample(/^Altered/) },
];

const server = await startServer({ port: 0 });
const browser = await chromium.launch(LAUNCH_OPTIONS);
for (const { path, device, arrange } of SCENES) {
  const page = await browser.newPage(device);
  await page.goto(server.url);
  await page.getByText('Ready offline').waitFor();
  await arrange?.(page);
  await sharp(await page.screenshot())
    .png({ palette: true })
    .toFile(path);
  await page.close();
}
await browser.close();
await server.close();
