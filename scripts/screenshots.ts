// Takes the pictures that a browser shows when it offers to install the app: `npm run screenshots`, after a build.
import { chromium } from '@playwright/test';
import sharp from 'sharp';
import { startServer } from '../dist/lib/node/server/server.js';
import { LAUNCH_OPTIONS } from '../e2e/support/chromium.ts';

const PHONE = { viewport: { width: 390, height: 780 }, deviceScaleFactor: 2, isMobile: true, hasTouch: true };
const SCENES = [
  { name: 'scan', device: PHONE },
  { name: 'verified', device: PHONE, sample: /^Genuine/ },
  { name: 'altered', device: { viewport: { width: 1280, height: 800 } }, sample: /^Altered/ },
];

const server = await startServer({ port: 0 });
const browser = await chromium.launch(LAUNCH_OPTIONS);
for (const { name, device, sample } of SCENES) {
  const page = await browser.newPage(device);
  await page.goto(server.url);
  await page.getByText('Ready offline').waitFor();
  if (sample) {
    await page.getByRole('button', { name: sample }).click();
    await page.getByText('Who signed').waitFor();
  }
  await sharp(await page.screenshot())
    .png({ palette: true })
    .toFile(`public/screenshots/${name}.png`);
}
await browser.close();
await server.close();
