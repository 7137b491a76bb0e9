import { zip } from '../test/support/archives.ts';
import { htmlReport } from '../test/support/documents.ts';
import { newKey, sealRun, toPng } from '../test/support/seals.ts';
import { expect, test } from './support/app.ts';

const key = newKey();
const outputs = Object.fromEntries(Array.from({ length: 120 }, (_, index) => [`table-${index}.csv`, String(index)]));
const run = await sealRun(key, { outputs });

test('shows the changed file first, pages the rest, exports them all and prints on one page', async ({ app, page }) => {
  await app.trust({ 'lab.pem': key.pem });
  await app.add({
    'run.zip': zip({ ...run.files, 'seal/seal.png': await toPng(run.svg), 'results/table-99.csv': 'x' }),
  });
  await app.expectVerdict('INVALID');
  await expect(page.locator('[data-file-status]').first()).toContainText('table-99.csv');
  await expect(page.locator('[data-omission="seal.meaning"]')).toBeVisible();

  const exported = JSON.parse((await app.download('Export as JSON')).toString());
  expect(exported).toMatchObject({ schema: 'sealcheck/1', verdict: 'INVALID' });
  expect(exported.reports[0].coverage).toHaveLength(122);
  expect((await page.pdf({ format: 'Letter' })).toString('latin1').match(/\/Type \/Page\b/g)).toHaveLength(1);

  await app.button('Next').click();
  await app.button('Next').click();
  await expect(page.locator('[data-file-status]')).toHaveCount(22);
});

test('shows hostile text as inert text, on the screen and in print', async ({ app, page }) => {
  const markup = '<img id=injected src=x>\u202e';
  const hostile = await sealRun(key, { runId: markup });
  await page.setViewportSize({ width: 360, height: 740 });
  await app.trust({ [`${markup}.pem`]: key.pem });
  const svg = hostile.svg.replace('</svg>', '<script id="injected">document.title = "ran"</script></svg>');
  await app.add({
    [`${markup}.zip`]: zip({ ...hostile.files, 'seal/seal.svg': svg, [`results/\x1b[2J${'x'.repeat(30_000)}`]: '' }),
  });
  await app.expectVerdict('INVALID');
  for (const media of ['print', 'screen'] as const) {
    await page.emulateMedia({ media });
    const text = await page.locator('body').innerText();
    expect(text).toContain('<img id=injected src=x>\\u202e');
    for (const active of ['\u202e', '\x1b', 'x'.repeat(2001)]) expect(text).not.toContain(active);
  }
  await expect(page.locator('#injected')).toHaveCount(0);
  await expect(page).toHaveTitle('Sealcheck');
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
});

test('denies a bare picture under a policy made in the form, offline, and keeps the policy', async ({
  offlineApp: app,
  page,
}) => {
  await app.trust({ 'lab.pem': key.pem });
  await app.goTo('Policy');
  await page.getByLabel(/^Allowed keys/).fill('not a fingerprint');
  await app.button('Save the policy').click();
  await expect(app.notice('policy-refused')).toContainText('fingerprints');
  await page.getByLabel(/^Allowed keys/).fill(key.fingerprint.toUpperCase());
  await page.getByLabel('The content must be checked').check();
  await app.button('Save the policy').click();
  await expect(app.notice('policy-on')).toBeVisible();

  await page.reload();
  await expect(page.getByLabel(/^Allowed keys/)).toHaveValue(key.fingerprint);
  await app.add({ 'seal.svg': run.svg });
  await app.expectVerdict('DENIED');
  await app.add({ 'run.zip': zip(run.files) });
  await app.expectVerdict('VERIFIED');
});

test('shows the rare rules of a policy on request, and whenever one is in force', async ({ app, page }) => {
  await app.goTo('Policy');
  await page.getByLabel('Maximum age').fill('30');
  await expect(page.getByLabel('Required subject')).toBeHidden();
  await page.getByText('More rules').click();
  await page.getByLabel('Required subject').fill('run-1');
  await page.getByText('More rules').click();
  await app.button('Save the policy').click();
  await expect(app.notice('policy-on')).toBeVisible();
  await page.reload();
  await expect(page.getByLabel('Required subject')).toBeVisible();
  const exported = JSON.parse((await app.download('Export')).toString());
  expect(exported).toEqual({ schema: 'sealcheck-policy/1', maxAgeDays: 30, subject: 'run-1' });
});

test('says which file each of several reports is about', async ({ app, page }) => {
  await app.add({ 'a.svg': (await sealRun(newKey())).svg, 'b.svg': (await sealRun(newKey())).svg });
  await expect(page.locator('[data-verdict]')).toContainText('“a.svg”');
  await expect(page.locator('[data-report-verdict] > summary')).toContainText(['“a.svg”', '“b.svg”']);
});

test('counts uncovered files in the headline, and denies them once Strict is on', async ({ app, page }) => {
  await app.trust({ 'lab.pem': key.pem });
  await app.add({ 'run.zip': zip(run.files), 'notes.txt': 'All is well.' });
  await app.expectVerdict('VERIFIED');
  await expect(page.getByRole('heading', { level: 1 })).toContainText('1 file is not covered');
  await page.getByRole('switch', { name: 'Strict' }).check();
  await app.expectVerdict('DENIED');
  await page.getByRole('button', { name: 'Remove notes.txt' }).click();
  await app.expectVerdict('VERIFIED');
});

test('gives a document that shows a genuine seal a second banner, which is not green', async ({ app, page }) => {
  await app.trust({ 'lab.pem': key.pem });
  await app.add({ 'report.html': htmlReport(run.svg) });
  await app.expectVerdict('VERIFIED');
  await expect(app.notice('document-not-covered')).toContainText('report.html');
  const looks = await page
    .locator('.banner :is(h1, h2)')
    .evaluateAll((headings) =>
      headings.map((heading) => getComputedStyle(heading)).map(({ color, fontSize }) => ({ color, fontSize })),
    );
  expect(looks[1].fontSize).toBe(looks[0].fontSize);
  expect(looks[1].color).not.toBe(looks[0].color);
});

test('counts the verdicts of a batch in its banner', async ({ app, page }) => {
  await app.trust({ 'lab.pem': key.pem });
  await app.add({ 'a.svg': run.svg, 'b.svg': (await sealRun(key)).svg, 'c.svg': (await sealRun(newKey())).svg });
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('UNVERIFIED 1 unverified, 2 verified');
});
