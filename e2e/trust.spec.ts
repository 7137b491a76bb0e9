import { newKey, sealRun } from '../test/support/seals.ts';
import { App, expect, test } from './support/app.ts';

const key = newKey();
const { svg } = await sealRun(key, { issuedAt: new Date('2026-03-01T12:00:00Z') });
const card = (app: App) => app.page.locator(`[data-fingerprint="${key.fingerprint}"]`);

async function expectAfter(app: App, change: () => Promise<unknown>, verdict: string) {
  await app.goTo('Trusted keys');
  await change();
  await app.goTo('Check');
  await app.expectVerdict(verdict);
}

test('offers an unknown signer by its fingerprint, and updates the verdict in place', async ({ app, page }) => {
  await app.add({ 'seal.svg': svg });
  await app.expectVerdict('UNVERIFIED');
  await expect(page.locator('[data-standing="unknown"]')).toContainText(key.fingerprint);

  await page.getByLabel('The issuer’s fingerprint').fill(newKey().fingerprint);
  await expect(app.button('Trust this key')).toBeDisabled();
  await page.getByLabel('The issuer’s fingerprint').fill(key.fingerprint.toUpperCase().replace(/.{4}/g, '$& '));
  await page.getByLabel('Your name for it').fill('The lab');
  await page.keyboard.press('Enter');
  await app.expectVerdict('VERIFIED');
  await expect(page.getByRole('status').filter({ hasText: /^VERIFIED/ })).toContainText('The lab');
});

test('limits, revokes, removes and restores a key', async ({ app, page }) => {
  await app.trust({ 'lab.pem': key.pem });
  await app.add({ 'seal.svg': svg });
  const limitTo = (day: string) => async () => {
    await app.button('Rename or limit').click();
    await page.getByLabel('Trusted until').fill(day);
    await app.button('Save').click();
  };
  await expectAfter(app, limitTo('2026-02-28'), 'INVALID');
  await expectAfter(app, limitTo('2026-03-01'), 'VERIFIED');
  await expectAfter(app, () => app.button('Revoke').click(), 'INVALID');

  await app.trust({ 'again.pem': key.pem });
  await app.goTo('Trusted keys');
  await app.button('Remove').click();
  await expect(card(app)).toBeHidden();
  await app.button('Undo').click();
  await expect(card(app)).toContainText('until 2026-03-01');
  await expectAfter(app, () => app.button('Undo the revocation').click(), 'VERIFIED');
  await expectAfter(app, () => app.button('Remove').click(), 'UNVERIFIED');
});

test('exports the whole store, and imports it elsewhere', async ({ app, browser }) => {
  await app.trust({ 'lab.pem': key.pem });
  await app.goTo('Trusted keys');
  await app.button('Revoke').click();
  await expect(card(app)).toContainText('Revoked');
  const exported = await app.download('Export the list');
  expect(JSON.parse(exported.toString())).toMatchObject({ format: 'sealcheck-trust', version: 1 });

  const elsewhere = new App(await browser.newPage(), `${app.url}#/trust`);
  await elsewhere.open();
  await elsewhere.choose('Import a list', { 'trust.json': exported });
  await elsewhere.button('Trust this key').click();
  await expect(card(elsewhere)).toContainText('Revoked');
  await elsewhere.page.close();
});

test('takes a pasted key, and refuses a private one', async ({ app, page }) => {
  await app.goTo('Trusted keys');
  const box = page.getByLabel('Paste a public key');
  await box.fill(key.pair.privateKey.export({ format: 'pem', type: 'pkcs8' }).toString());
  await app.button('Read the pasted key').click();
  await expect(app.notice('trust-refused')).toContainText('private key');
  await expect(box).toHaveValue('');
  await expect(page.locator('[data-fingerprint]')).toHaveCount(0);

  await box.fill(key.publicKey.toString('hex'));
  await app.button('Read the pasted key').click();
  await app.button('Trust this key').click();
  await expect(card(app)).toBeVisible();
});

test('leads from a key dropped as evidence to its review', async ({ app }) => {
  await app.add({ 'lab.pem': key.pem });
  await app.button('Review it as a key').click();
  await app.button('Trust this key').click();
  await expect(card(app)).toBeVisible();
});

test('follows changes made in another tab', async ({ app, context }) => {
  await app.add({ 'seal.svg': svg });
  const second = new App(await context.newPage(), app.url);
  await second.open();
  await Promise.all([second.trust({ 'lab.pem': key.pem }), app.trust({ 'other.pem': newKey().pem })]);
  await app.expectVerdict('VERIFIED');
  await second.goTo('Trusted keys');
  await expect(second.page.locator('[data-fingerprint]')).toHaveCount(2);
  await card(second).getByRole('button', { name: 'Revoke' }).click();
  await app.expectVerdict('INVALID');
});

const BROKEN_STORAGE = {
  unavailable: () => {
    IDBFactory.prototype.open = () => {
      throw new DOMException('Blocked', 'SecurityError');
    };
  },
  full: () => {
    IDBObjectStore.prototype.put = () => {
      throw new DOMException('Full', 'QuotaExceededError');
    };
  },
  newer: () => {
    indexedDB.open('sealcheck', 99).onsuccess = ({ target }) => (target as IDBOpenDBRequest).result.close();
  },
};

for (const [state, breakStorage] of Object.entries(BROKEN_STORAGE)) {
  test(`says that storage is ${state}, and goes on working`, async ({ closedApp: app, page }) => {
    await page.addInitScript(breakStorage);
    await app.open();
    await app.trust({ 'lab.pem': key.pem });
    await app.add({ 'seal.svg': svg });
    await app.expectVerdict('VERIFIED');
    await expect(app.notice(`storage-${state}`)).toBeVisible();
  });
}

test('stops using its keys once a newer release has taken over the store', async ({ app, page }) => {
  await app.trust({ 'lab.pem': key.pem });
  await app.add({ 'seal.svg': svg });
  await app.expectVerdict('VERIFIED');
  await page.evaluate(async () => {
    await new Promise((resolve) => (indexedDB.open('sealcheck', 99).onsuccess = resolve));
    new BroadcastChannel('sealcheck-choices').postMessage('changed');
  });
  await expect(app.notice('storage-newer')).toBeVisible();
  await app.expectVerdict('UNVERIFIED');
});

test('opens a store of format version 1', async ({ closedApp: app, page }) => {
  const data = key.pair.publicKey.export({ format: 'der', type: 'spki' }).toString('base64');
  const entry = {
    id: 'a',
    name: 'Kept',
    kind: 'key',
    data,
    fingerprint: key.fingerprint,
    description: 'Ed25519 key',
    role: 'issuer',
  };
  await page.addInitScript((stored) => {
    indexedDB.open('sealcheck', 1).onupgradeneeded = ({ target }) => {
      const database = (target as IDBOpenDBRequest).result;
      database.onversionchange = () => database.close();
      database.createObjectStore('trust', { keyPath: 'id' }).put(stored);
      const policy = {
        dialect: 'sealcheck',
        path: 'kept',
        data: '{"schema":"sealcheck-policy/1","requireContent":true}',
      };
      database.createObjectStore('policy').put(policy, 'active');
    };
  }, entry);
  await app.open();
  await app.add({ 'seal.svg': svg });
  await app.expectVerdict('DENIED');
  await expect(page.locator('[data-standing="trusted"]')).toContainText('Kept');
});
