import { tarGz, zip } from '../test/support/archives.ts';
import { newKey, sealRun, toPng, without } from '../test/support/seals.ts';
import { writeFiles } from '../test/support/write-files.ts';
import { expect, test } from './support/app.ts';
import { checker, holdChecks } from './support/worker.ts';

const key = newKey();
const run = await sealRun(key);

const SAMPLES = {
  Genuine: 'VERIFIED',
  'Altered output': 'INVALID',
  'Swapped ring': 'INVALID',
  'COSE signature': 'VERIFIED',
  'Logged statement': 'VERIFIED',
  'Corsair CPOE': 'VERIFIED',
  'Build provenance': 'VERIFIED',
  Timestamp: 'VERIFIED',
};

test('really verifies each sample', async ({ app }) => {
  for (const [title, verdict] of Object.entries(SAMPLES)) {
    await test.step(title, async () => {
      await app.button(new RegExp(`^${title}`)).click();
      await app.expectVerdict(verdict);
      await expect(app.notice('sample')).toBeVisible();
      await app.button('Start over').click();
    });
  }
});

test('trusts the samples’ key for the samples alone', async ({ app, page }) => {
  await app.button(/^Genuine/).click();
  await app.expectVerdict('VERIFIED');
  await page.locator('input[type=file]').first().setInputFiles('public/samples/genuine.zip');
  await app.expectVerdict('UNVERIFIED');
});

test('takes a folder, dropped or picked', async ({ app, page, context }, info) => {
  const folder = info.outputPath('run');
  writeFiles(folder, run.files);
  await app.trust({ 'lab.pem': key.pem });
  await expect(app.button('Choose a folder')).toBeVisible();
  const session = await context.newCDPSession(page);
  const data = { items: [], files: [folder], dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const)
    await session.send('Input.dispatchDragEvent', { type, x: 9, y: 9, data });
  await app.expectVerdict('VERIFIED');
  await expect(page.locator('[data-file-status="match"]')).toHaveCount(4);

  await app.button('Start over').click();
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), app.button('Choose a folder').click()]);
  await chooser.setFiles(folder);
  await app.expectVerdict('VERIFIED');
  await expect(page.locator('[data-scope="content"]')).toBeVisible();
});

test('takes a pasted screenshot or pasted text, and then the run’s files', async ({ app, page, context }) => {
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  await app.trust({ 'lab.pem': key.pem });
  await page.evaluate((svg) => navigator.clipboard.writeText(svg), run.svg);
  await page.keyboard.press('ControlOrMeta+V');
  await app.expectVerdict('VERIFIED');

  await app.button('Start over').click();
  await page.evaluate(
    (png) =>
      navigator.clipboard.write([
        new ClipboardItem({ 'image/png': new Blob([new Uint8Array(png)], { type: 'image/png' }) }),
      ]),
    [...(await toPng(run.svg))],
  );
  await page.keyboard.press('ControlOrMeta+V');
  await expect(page.locator('[data-scope="seal"]')).toBeVisible();
  await app.add({ 'run.tar.gz': tarGz(without(run.files, /^seal\//)) });
  await expect(page.locator('[data-scope="content"]')).toBeVisible();
  await app.expectVerdict('VERIFIED');
});

test('opens a tar.gz that its writer has padded, and still checks its end', async ({ app }) => {
  await app.trust({ 'lab.pem': key.pem });
  // The size at a gzip's end has two zero bytes, one, or none.
  for (const size of [0, 100_000, 17_000_000]) {
    const { files } = await sealRun(key, { outputs: { zeros: Buffer.alloc(size) } });
    const packed = tarGz(without(files, size === 0 ? /svg/ : /^$/));
    const damaged = Buffer.from(packed);
    damaged[damaged.length - 8] ^= 1;
    for (const [data, verdict] of [
      [packed, size === 0 ? 'PARTIAL' : 'VERIFIED'],
      [damaged, 'UNVERIFIED'],
    ] as const) {
      await app.add({ 'run.tar.gz': Buffer.concat([data, Buffer.alloc(5000)]) });
      await app.expectVerdict(verdict);
      await app.button('Start over').click();
    }
  }
});

test('names the cause for a file that is empty or cut off', async ({ app, page }) => {
  for (const [data, cause] of [
    ['', 'is empty'],
    [zip(run.files).subarray(0, 900), 'cut off'],
    [tarGz(run.files).subarray(0, 900), 'cut off'],
  ] as const) {
    await app.add({ dropped: data });
    await expect(page.locator('[data-verdict="UNVERIFIED"]')).toContainText(cause);
    await expect(page.getByText('Sealcheck takes')).toBeVisible();
    await app.button('Start over').click();
  }
});

test('cancels a check, and can run it again', async ({ closedApp: app, page }) => {
  const checks = await holdChecks(page);
  await app.open();
  const [worker] = await Promise.all([checker(page), app.add({ 'seal.svg': run.svg })]);
  await Promise.all([worker.waitForEvent('close'), app.button('Cancel').click()]);
  await expect(app.notice('no-verdict')).toBeVisible();
  await checks.release();
  await app.button('Try again').click();
  await app.expectVerdict('UNVERIFIED');
});

test('finishes a check whose worker was killed', async ({ closedApp: app, page }) => {
  const checks = await holdChecks(page);
  await app.open();
  const [worker] = await Promise.all([checker(page), app.add({ 'seal.svg': run.svg })]);
  await expect.poll(() => page.evaluate(async () => (await navigator.locks.query()).pending?.length)).toBe(1);
  await Promise.all([page.waitForEvent('worker'), worker.evaluate(() => void setTimeout(close))]);
  await checks.release();
  await expect(app.check('seal.signature', 'pass')).toBeVisible();
});

test('exports the same result after its worker was killed', async ({ app, page }) => {
  const [worker] = await Promise.all([checker(page), app.add({ 'seal.svg': run.svg })]);
  const before = await app.download('Export as JSON');
  await Promise.all([worker.waitForEvent('close'), worker.evaluate(() => void setTimeout(close))]);
  expect((await app.download('Export as JSON')).toString()).toBe(before.toString());
});
