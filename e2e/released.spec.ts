// The browser's store as the last release laid it out, and the addresses that users may have bookmarked.
import { readFileSync } from 'node:fs';
import { VERDICTS } from '../test/released/verdicts.ts';
import { expect, test } from './support/app.ts';

const fixture = (name: string) => readFileSync(`test/released/fixtures/${name}`);

interface Database {
  name: string;
  version: number;
  stores: { name: string; keyPath: string | null; records: [key: string, value: unknown][] }[];
}

/** Runs in the page. */
function restore({ name, version, stores }: Database) {
  const request = indexedDB.open(name, version);
  request.onupgradeneeded = () => {
    for (const { name, keyPath, records } of stores) {
      const store = request.result.createObjectStore(name, { keyPath });
      for (const [key, value] of records) store.put(value, keyPath ? undefined : key);
    }
  };
  return new Promise((resolve) => (request.onsuccess = () => resolve(request.result.close())));
}

test('opens a released store whole, with its limits and its policy', async ({ closedApp: app, page }) => {
  await page.goto(`${app.url}licenses.txt`);
  await page.evaluate(restore, JSON.parse(fixture('indexeddb.json').toString()));

  await page.goto(`${app.url}#/trust`);
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Trusted keys');
  await expect(page.locator('[data-fingerprint]').first()).toBeVisible();
  const exported = await app.download('Export the list');
  expect(JSON.parse(exported.toString())).toEqual(JSON.parse(fixture('trust.json').toString()));

  await app.add({ 'seal.png': fixture('bundle/seal/seal.png') });
  await app.expectVerdict('DENIED');
  await page.goto(`${app.url}#/policy`);
  await app.button(/^Remove/).click();
  await page.goto(`${app.url}#/`);
  await app.expectVerdict('VERIFIED');
  for (const [name, [verdict]] of Object.entries(VERDICTS)) {
    await app.button('Start over').click();
    await app.add({ [name]: fixture(`evidence/${name}`) });
    await app.expectVerdict(verdict);
  }
});

test('keeps a history beside a released store, while an older tab holds that store open', async ({
  closedApp: app,
  page,
  context,
}) => {
  const store: Database = JSON.parse(fixture('indexeddb.json').toString());
  const older = await context.newPage();
  await older.goto(`${app.url}licenses.txt`);
  await older.evaluate(restore, store);
  // Like a frozen tab, it never lets go.
  const held = await older.evaluateHandle(
    () =>
      new Promise<IDBDatabase>(
        (resolve) =>
          (indexedDB.open('sealcheck', 1).onsuccess = ({ target }) => resolve((target as IDBOpenDBRequest).result)),
      ),
  );

  await app.open();
  await app.turnHistoryOn();
  await app.add({ 'seal.png': fixture('bundle/seal/seal.png') });
  await app.expectVerdict('DENIED');
  await app.goTo('History');
  await expect(page.locator('[data-past-verdict="DENIED"]')).toBeVisible();
  await app.goTo('Trusted keys');
  expect(JSON.parse((await app.download('Export the list')).toString())).toEqual(
    JSON.parse(fixture('trust.json').toString()),
  );

  const seenByOlder = await held.evaluate(
    (database) =>
      new Promise(
        (resolve) =>
          (database.transaction('trust').objectStore('trust').getAll().onsuccess = ({ target }) =>
            resolve((target as IDBRequest).result)),
      ),
  );
  expect(seenByOlder).toEqual(store.stores.find(({ name }) => name === 'trust')!.records.map(([, entry]) => entry));
});
