import { tarGz } from '../test/support/archives.ts';
import { REPOSITORY, answerWith, newInstance } from '../test/support/sigstore.ts';
import { expect, test } from './support/app.ts';

const instance = newInstance();
const tarball = tarGz({ 'package/package.json': '{"name":"widget","version":"1.4.0"}' });

test('goes from a package alone to VERIFIED and back, offline', async ({ offlineApp: app, page }) => {
  await app.trust({ 'trusted_root.json': instance.rootFile().data });
  await app.add({ 'widget-1.4.0.tgz': tarball });
  await expect(page.getByText('npm view widget@1.4.0 dist.attestations.url')).toBeVisible();

  await app.add({
    'attestations.json': answerWith(instance.attest({ 'pkg:npm/widget@1.4.0': tarball }, { log: 'v2' })),
  });
  await app.button('Trust this repository').click();
  await app.expectVerdict('VERIFIED');
  await expect(page.locator('[data-verdict]')).toContainText(`Built from “${REPOSITORY}”`);

  await app.goTo('Trusted keys');
  await page.locator('[data-fingerprint]', { hasText: REPOSITORY }).getByRole('button', { name: 'Revoke' }).click();
  await app.goTo('Check');
  await app.expectVerdict('INVALID');
});

test('keeps the built-in root and a signer’s over a reload, and checks a signature over a file', async ({
  app,
  page,
}) => {
  await app.trust(Object.fromEntries(instance.trust.map(({ path, data }) => [path, data])));
  await app.goTo('Trusted keys');
  await app.button('Trust Sigstore').click();
  await expect(page.locator('[data-fingerprint]')).toHaveCount(3);
  await page.reload();
  expect(JSON.parse(String(await app.download('Export the list'))).entries).toHaveLength(3);

  await app.goTo('Check');
  await app.add({ 'a.bin': 'A', 'a.bin.sigstore': JSON.stringify(instance.sign('A')) });
  await app.expectVerdict('VERIFIED');
});
