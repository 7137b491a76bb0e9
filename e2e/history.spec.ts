import type { Page } from '@playwright/test';
import { toCsv } from '../dist/lib/node/library.js';
import { zip } from '../test/support/archives.ts';
import { certifiedSigner, sign1 } from '../test/support/cose.ts';
import { RESULT_SCHEMA, faultsUnder } from '../test/support/schema.ts';
import { type Files, newKey, sealRun, sha256 } from '../test/support/seals.ts';
import { App, expect, test } from './support/app.ts';

const key = newKey();
const run = await sealRun(key);
const bundle = zip(run.files);
const signer = certifiedSigner();
const SECRET = 'The confidential payload';
const statement = sign1(signer, SECRET);

const entries = (page: Page) => page.locator('li[data-past-verdict]');

async function checkOnce(app: App, files: Files, verdict: string) {
  await app.add(files);
  await app.expectVerdict(verdict);
  await app.button('Start over').click();
}

/** Runs in the page: all that the history's database holds, as text. */
async function storedText() {
  const done = <T>(request: IDBRequest<T>) =>
    new Promise<T>((resolve) => (request.onsuccess = () => resolve(request.result)));
  const database = await done(indexedDB.open('sealcheck-history'));
  const stores = ['checks', 'results', 'sizes'].map((name) =>
    done(database.transaction(name).objectStore(name).getAll()),
  );
  return JSON.stringify(await Promise.all(stores));
}

test('keeps nothing until it is turned on, and never a sample or the content of a file', async ({ app, page }) => {
  await app.trust({ 'root.pem': signer.root.pem });
  await checkOnce(app, { 'before.cose': statement }, 'VERIFIED');
  await app.turnHistoryOn();
  await app.button(/^Genuine/).click();
  await app.expectVerdict('VERIFIED');
  await checkOnce(app, { 'notes.cose': statement, 'seal.svg': run.svg }, 'UNVERIFIED');
  await app.goTo('History');
  await expect(entries(page)).toHaveText([/UNVERIFIED.*notes\.cose, seal\.svg/]);
  const stored = await page.evaluate(storedText);
  expect(stored).toContain(sha256(statement));
  for (const content of [SECRET, Buffer.from(SECRET).toString('base64'), 'crop', 'before.cose'])
    expect(stored).not.toContain(content);

  await page.getByLabel('Keep a history').uncheck();
  await app.goTo('Check');
  await checkOnce(app, { 'after.cose': statement }, 'VERIFIED');
  await app.goTo('History');
  await page.reload();
  await expect(entries(page)).toHaveCount(1);
});

test('searches, opens, exports and deletes past results, offline', async ({ offlineApp: app, page }) => {
  await app.turnHistoryOn();
  await app.trust({ 'The lab': key.pem });
  await checkOnce(app, { 'run.zip': bundle }, 'VERIFIED');
  await checkOnce(app, { '=<b>notes.cose': statement }, 'UNVERIFIED');
  await app.goTo('History');
  await expect(entries(page)).toHaveCount(2);
  await page.reload();
  for (const [query, found] of [
    ['verified', 'run.zip'],
    ['UNVERIFIED', '=<b>notes.cose'],
    ['the LAB zip', 'run.zip'],
    [sha256(statement).slice(0, 12), '=<b>notes.cose'],
    [key.fingerprint, 'run.zip'],
  ]) {
    await page.getByLabel('Search').fill(query);
    await expect(entries(page).getByRole('heading')).toHaveText([found]);
  }

  await app.button('Open').click();
  await expect(page.getByRole('heading', { level: 1 })).toContainText(/PAST RESULT\s*VERIFIED on/);
  await expect(app.check('seal.outputs', 'pass')).toBeVisible();
  await expect(page.locator('[data-verdict], .verified')).toHaveCount(0);
  const [exported] = JSON.parse((await app.download('Export as JSON')).toString()).entries;
  expect(exported.files).toEqual([{ path: 'run.zip', size: bundle.length, sha256: sha256(bundle) }]);
  expect(faultsUnder(RESULT_SCHEMA, exported.result)).toEqual([]);

  await app.button('Back to the history').click();
  const [header, newest, oldest] = (await app.download('Export as CSV')).toString().split('\n');
  expect(header).toBe('checked,verdict,files,format,signer,fingerprint,date,summary,flag');
  expect([newest, oldest]).toEqual([
    expect.stringContaining("UNVERIFIED,'=<b>notes.cose"),
    expect.stringContaining(key.fingerprint),
  ]);

  await app.button('Open').first().click();
  await expect(page.getByText('Not trusted at the time')).toBeVisible();
  await expect(app.button(/^Trust this/)).toHaveCount(0);
  await app.button('Delete').click();
  await expect(entries(page)).toHaveText([/run\.zip/]);
  await app.button('Delete all').click();
  await app.button('Delete them').click();
  await expect(entries(page)).toHaveCount(0);
  expect(await page.evaluate(storedText)).toBe('[[],[],[]]');
});

test('flags the entries that rested on a key once it is limited, revoked or removed, in any tab', async ({
  app,
  page,
  context,
}) => {
  await app.turnHistoryOn();
  await app.trust({ 'The lab': key.pem, 'root.pem': signer.root.pem });
  await checkOnce(app, { 'run.zip': bundle }, 'VERIFIED');
  await checkOnce(app, { 'notes.cose': statement }, 'VERIFIED');
  await app.goTo('History');
  await expect(entries(page)).toHaveCount(2);
  const flagsOn = (name: string) => entries(page).filter({ hasText: name }).locator('[data-flag]');

  const other = new App(await context.newPage(), `${app.url}#/trust`);
  await other.open();
  const [lab, root] = [key.fingerprint, sha256(signer.root.der)].map((each) =>
    other.page.locator(`[data-fingerprint="${each}"]`),
  );
  await lab.getByRole('button', { name: 'Rename or limit' }).click();
  await lab.getByLabel('Trusted until').fill('2026-01-01');
  await other.button('Save').click();
  await expect(flagsOn('run.zip')).toHaveText([/limits on “The lab” have since changed/]);
  await expect(flagsOn('notes.cose')).toHaveCount(0);
  await root.getByRole('button', { name: 'Revoke' }).click();
  await expect(flagsOn('notes.cose')).toHaveText([/has since been revoked/]);
  await root.getByRole('button', { name: 'Undo the revocation' }).click();
  await expect(flagsOn('notes.cose')).toHaveCount(0);
  await lab.getByRole('button', { name: 'Remove' }).click();
  await expect(flagsOn('run.zip')).toHaveText([/has since been removed/]);
});

test('drops the oldest entries to stay within its bounds', async ({ app, page }) => {
  await app.turnHistoryOn();
  await checkOnce(app, { 'first.txt': 'a' }, 'UNVERIFIED');
  await app.goTo('History');
  await expect(entries(page)).toHaveCount(1);
  const fill = (amount: number, size: number) =>
    page.evaluate(
      async ([amount, size]) => {
        const done = <T>(request: IDBRequest<T>) =>
          new Promise<T>((resolve) => (request.onsuccess = () => resolve(request.result)));
        const transaction = (await done(indexedDB.open('sealcheck-history'))).transaction(
          ['checks', 'sizes'],
          'readwrite',
        );
        const [check] = await done(transaction.objectStore('checks').getAll(null, 1));
        delete check.id;
        for (let left = amount; left > 0; left--)
          transaction.objectStore('sizes').add(size, await done(transaction.objectStore('checks').add(check)));
      },
      [amount, size],
    );
  for (const [amount, size, kept] of [
    [1200, 10, '1,000 checks'],
    [5, 20e6, '3 checks'],
  ] as const) {
    await fill(amount, size);
    await app.goTo('Check');
    await checkOnce(app, { [`${amount}.txt`]: 'b' }, 'UNVERIFIED');
    await app.goTo('History');
    await expect(page.getByRole('heading', { name: kept })).toBeVisible();
    await expect(entries(page).first()).toContainText(`${amount}.txt`);
  }
});

test('says so where a result could not be kept', async ({ app, page }) => {
  await app.turnHistoryOn();
  await page.evaluate(() => {
    IDBObjectStore.prototype.add = () => {
      throw new DOMException('', 'QuotaExceededError');
    };
  });
  await app.add({ 'seal.svg': run.svg });
  await app.expectVerdict('UNVERIFIED');
  await expect(app.notice('history')).toContainText('was not kept');
});

test('exports a result as the CSV that the command prints', async ({ app }) => {
  await app.add({ 'run.zip': bundle, 'notes.cose': statement });
  await app.expectVerdict('UNVERIFIED');
  const csv = (await app.download('Export as CSV')).toString();
  expect(csv).toBe(toCsv(JSON.parse((await app.download('Export as JSON')).toString())));
  expect(csv.trim().split('\n')).toHaveLength(3);
});
