// One story for each format, with the server stopped and the network off.
import { newAuthority, newCertificate } from '../test/support/certificates.ts';
import { makeCpoe, newIssuer } from '../test/support/corsair.ts';
import { certifiedSigner, chainSigner, sign1 } from '../test/support/cose.ts';
import { newLog, withReceipts } from '../test/support/receipts.ts';
import { sealPng } from '../test/support/receiz-carriers.ts';
import { newRoot } from '../test/support/receiz.ts';
import { newKey, sealRun, toPng } from '../test/support/seals.ts';
import { expect, test } from './support/app.ts';

const asFiles = (...trust: { path: string; data: string }[]) =>
  Object.fromEntries(trust.map(({ path, data }) => [path, data]));

test('asks for a detached signature’s payload, and verifies it once the root is trusted', async ({
  offlineApp: app,
  page,
}) => {
  const signer = certifiedSigner();
  await app.add({ 'notes.cose': sign1(signer, 'notes', { form: 'detached' }) });
  await app.expectVerdict('UNVERIFIED');
  await app.choose('Choose files', { 'notes.txt': 'notes' });
  await expect(page.locator('[data-file-status="match"]')).toContainText('notes.txt');
  await app.expectVerdict('UNVERIFIED');
  await app.button('Trust this certificate').click();
  await app.expectVerdict('VERIFIED');
  await expect(page.locator('[data-link="trusted"]')).toContainText('Example Root');
});

test('marks an expired link, verifies at a time that the user chooses, and saves the payload', async ({
  app,
  page,
}) => {
  const signer = chainSigner(newCertificate('Old Releases', newAuthority('Root'), { notAfter: '2021-01-01' }));
  await app.trust(asFiles(...signer.trust));
  await app.add({ 'old.cose': sign1(signer, 'the <b>payload</b>') });
  await expect(page.locator('[data-verdict="INVALID"]')).toContainText('2021-01-01');
  await expect(page.locator('[data-link="fail"]')).toContainText('Old Releases');

  await app.button('Choose a date').click();
  await page.getByLabel('Date and time').fill('2020-06-01T12:00');
  await app.button('Apply').click();
  await app.expectVerdict('VERIFIED');
  await expect(app.notice('chosen-time')).toContainText('2020-06-01 12:00:00 UTC');

  await page.locator('details:has(pre) > summary').click();
  await expect(page.locator('pre')).toHaveText('the <b>payload</b>');
  expect((await app.download(/^Save/)).toString()).toBe('the <b>payload</b>');
});

test('draws a transparent statement’s proof, and denies it under an allowlist', async ({ offlineApp: app, page }) => {
  const [signer, log] = [certifiedSigner(), newLog()];
  const statement = sign1(signer, '{}', { issuer: 'builder.example', contentType: 'application/json' });
  await app.trust(asFiles(...signer.trust, ...log.trust));
  await app.add({ 'statement.cose': withReceipts(statement, log.receiptFor(statement)) });
  await app.expectVerdict('VERIFIED');
  await expect(page.locator('[data-proof="pass"] svg')).toBeVisible();

  await app.goTo('Policy');
  await app.choose('Load a policy file', { 'allow.json': '{"properties":{"issuer":{"enum":["other.example"]}}}' });
  await expect(app.notice('policy-on')).toBeVisible();
  await app.goTo('Check');
  await app.expectVerdict('DENIED');
});

test('shows where a CPOE’s key is, verifies it, and applies a Corsair policy', async ({ offlineApp: app, page }) => {
  const issuer = newIssuer();
  await app.add({ 'cpoe.jwt': makeCpoe(issuer, { issuedAt: new Date() }) });
  await app.expectVerdict('UNVERIFIED');
  await expect(page.locator('[data-standing="unknown"]')).toContainText('https://issuer.example/.well-known/did.json');
  await app.trust(asFiles(...issuer.trust));
  await app.expectVerdict('VERIFIED');

  await app.goTo('Policy');
  await app.choose('Load a policy file', { 'policy.json': '{"minScore":99}' });
  await expect(app.notice('policy-on')).toBeVisible();
  await app.goTo('Check');
  await app.expectVerdict('DENIED');
});

test('reports both a Receiz proof and the seal in the same picture', async ({ offlineApp: app, page }) => {
  const [root, key] = [newRoot(), newKey()];
  await app.trust(asFiles(...root.trust, ...key.trust));
  await app.add({ 'both.png': sealPng(root, await toPng((await sealRun(key)).svg)) });
  await app.expectVerdict('VERIFIED');
  await expect(page.locator('[data-report-verdict="VERIFIED"]')).toHaveCount(2);
});

test('trusts a known issuer only when told to', async ({ app, page }) => {
  await app.goTo('Trusted keys');
  await expect(app.button('Trust Receiz')).toBeVisible();
  await expect(page.locator('[data-fingerprint]')).toHaveCount(0);
  await app.button('Trust Receiz').click();
  await expect(page.locator('[data-fingerprint]')).toHaveCount(2);
});
