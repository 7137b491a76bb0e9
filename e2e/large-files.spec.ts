// Files above a few megabytes are read through buffers that are used again and again.
import { randomBytes } from 'node:crypto';
import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { zip } from '../test/support/archives.ts';
import { newKey, sealRun } from '../test/support/seals.ts';
import { writeFiles } from '../test/support/write-files.ts';
import { expect, test } from './support/app.ts';
import { QUICK_LAUNCH_OPTIONS } from './support/chromium.ts';
import { checker } from './support/worker.ts';

const MIB = 1024 * 1024;
const key = newKey();

test.use({
  launchOptions: { ...QUICK_LAUNCH_OPTIONS, args: [...QUICK_LAUNCH_OPTIONS.args, '--js-flags=--expose-gc'] },
});

test('hashes each large file to its own last byte', async ({ app, page }, info) => {
  const sizes = [9 * MIB + 1, 5 * MIB, 12 * MIB - 1, 64 * MIB + 7];
  const outputs = Object.fromEntries(sizes.map((size) => [`${size}.bin`, randomBytes(size)]));
  const { files } = await sealRun(key, { outputs });
  await app.trust({ 'lab.pem': key.pem });
  writeFiles(info.outputPath('run'), files);
  await page.locator('#pick-folder').setInputFiles(info.outputPath('run'));
  await app.expectVerdict('VERIFIED');

  await app.button('Start over').click();
  const altered = { ...files };
  for (const [name, data] of Object.entries(outputs).slice(2)) {
    altered[`results/${name}`] = Buffer.concat([data.subarray(0, -1), Buffer.of(~data.at(-1)!)]);
  }
  const [path] = writeFiles(info.outputPath(), { 'altered.zip': zip(altered, { method: 0 }) });
  await page.locator('#pick-files').setInputFiles(path);
  await app.expectVerdict('INVALID');
  await expect(page.locator('[data-file-status="differs"]')).toHaveCount(2);
});

test('shows progress through 5 GiB, whenever garbage is collected, and stops when told', async ({
  app,
  page,
}, info) => {
  const folder = info.outputPath('run');
  writeFiles(folder, (await sealRun(key, { outputs: { 'huge.bin': '' } })).files);
  // A sparse file takes no space.
  truncateSync(join(folder, 'results/huge.bin'), 5 * 1024 * MIB);
  const [worker] = await Promise.all([checker(page), page.locator('#pick-folder').setInputFiles(folder)]);
  await worker.evaluate('setInterval(() => gc({ type: "major", execution: "async" }), 30)');
  await expect(page.getByText(/MB of 5\.4 GB read/)).toBeVisible();
  const read = async () => Number(await page.getByRole('progressbar').getAttribute('value'));
  await expect.poll(read).toBeGreaterThan(300 * MIB);
  await Promise.all([worker.waitForEvent('close'), app.button('Cancel').click()]);
  await expect(app.notice('no-verdict')).toBeVisible();
});
