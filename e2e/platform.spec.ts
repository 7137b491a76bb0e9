// A fault or a limit of the browser is never a verdict on the evidence.
import sharp from 'sharp';
import { tarGz, zip } from '../test/support/archives.ts';
import { certifiedSigner, sign1 } from '../test/support/cose.ts';
import { docxReport, officePicture, pdfReport } from '../test/support/documents.ts';
import { type Files, newKey, sealRun, toPng, withPart } from '../test/support/seals.ts';
import { type App, expect, hostedTest as test } from './support/app.ts';
import { IOS_CANVAS_CAP, withoutNewerFeatures } from './support/older-browsers.ts';

const [key, signer] = [newKey(), certifiedSigner()];
const { svg, files } = await sealRun(key);
const forged = withPart(svg, 'ring', (await sealRun(key)).svg);
const TRUST = { 'lab.pem': key.pem, 'root.pem': signer.root.pem };
const SEAL = { 'seal.svg': svg };
const SIGNATURE = { 'notes.cose': sign1(signer, 'notes') };

test.use({ warmsUp: true });

async function expectEach(app: App, drops: [Files, string][]) {
  for (const [dropped, outcome] of drops) {
    await app.add(dropped);
    if (/^[A-Z]+$/.test(outcome)) await app.expectVerdict(outcome);
    else await expect(app.notice('no-verdict')).toContainText(outcome);
    await app.button('Start over').click();
  }
}

const LACKS: Record<string, [script: string, drops: [Files, string][]]> = {
  webcrypto: [
    `delete Crypto.prototype.subtle; delete Crypto.prototype.randomUUID;
     Object.defineProperty(globalThis, 'isSecureContext', { value: false })`,
    [
      [SIGNATURE, 'https'],
      [SEAL, 'VERIFIED'],
    ],
  ],
  webassembly: [
    'delete globalThis.WebAssembly',
    [
      [SEAL, 'Lockdown Mode'],
      [SIGNATURE, 'VERIFIED'],
    ],
  ],
  canvas: [
    'delete globalThis.OffscreenCanvas',
    [
      [{ 'seal.png': await toPng(svg) }, 'OffscreenCanvas'],
      [SEAL, 'VERIFIED'],
    ],
  ],
  decompression: ['delete globalThis.DecompressionStream', [[{ 'run.zip': zip(files) }, 'DecompressionStream']]],
};

for (const [feature, [script, drops]] of Object.entries(LACKS)) {
  test(`without ${feature}, says so at once, and checks what it still can`, async ({ closedApp: app, host }) => {
    host.prepend(script);
    await app.open();
    await expect(app.notice(`missing-${feature}`)).toBeVisible();
    await app.trust(TRUST);
    await expectEach(app, drops);
  });
}

test('does not take a missing algorithm for a wrong signature', async ({ closedApp: app, host }) => {
  host.prepend(`SubtleCrypto.prototype.importKey = () => Promise.reject(new DOMException('', 'NotSupportedError'))`);
  await app.open();
  await app.trust(TRUST);
  await expectEach(app, [[SIGNATURE, 'cannot check ECDSA']]);
});

test.describe('with nothing stored', () => {
  // The last two are loaded for documents alone.
  for (const part of ['worker-', 'listen-', 'read-artwork-', 'index_bg-', 'document-worker-', 'read-html-']) {
    test(`says that ${part}… could not be loaded, and goes on once it can be`, async ({ closedApp: app, host }) => {
      host.serve((path, body) => (path.includes(`/${part}`) ? undefined : body));
      await app.open();
      await app.add({ ...SEAL, 'report.html': svg });
      await expect(app.notice('no-verdict')).toContainText('could not be loaded');
      host.serve();
      await app.button('Try again').click();
      await expect(app.check('seal.signature', 'pass')).toBeVisible();
    });
  }

  test('says which browsers it needs where it cannot start', async ({ host, page }) => {
    host.serve((path, body) => (/index-.*\.js/.test(path) ? undefined : body));
    await page.goto(host.url);
    await expect(page.getByText('iOS 16.4')).toHaveCSS('opacity', '1');
  });
});

test('reads large photos and pages on no larger a canvas than iOS has', async ({ closedApp: app, host }) => {
  const photo = await sharp({ create: { width: 5712, height: 4284, channels: 3, background: '#ddd' } })
    .composite([{ input: await toPng(svg, 1200), left: 3500, top: 3000 }])
    .jpeg()
    .toBuffer();
  const scan = { scan: 'ccitt', dpi: 600, seals: [{ svg: forged, x: 150, y: 150 }] } as const;
  host.prepend(IOS_CANVAS_CAP);
  await app.open();
  await app.trust(TRUST);
  await expectEach(app, [
    [{ 'photo.jpg': photo }, 'VERIFIED'],
    [{ 'scan.pdf': await pdfReport([{ seals: [{ svg }] }, scan]) }, 'INVALID'],
  ]);
});

test('needs nothing that the oldest browsers lack', async ({ closedApp: app, host, page }) => {
  host.prepend(withoutNewerFeatures());
  await app.open();
  expect(await page.evaluate(() => 'groupBy' in Map || 'any' in AbortSignal)).toBe(false);
  await app.trust(TRUST);
  const drops: Files[] = [
    SEAL,
    SIGNATURE,
    { 'seal.png': await toPng(svg) },
    { 'run.zip': zip(files) },
    { 'run.tar.gz': tarGz(files) },
    { 'report.docx': docxReport([await officePicture(svg)]) },
    { 'report.pdf': await pdfReport([{ lines: ['Results'], seals: [{ svg }] }]) },
    { 'scan.pdf': await pdfReport((['jpeg', 'flate', 'jbig2'] as const).map((scan) => ({ scan, seals: [{ svg }] }))) },
  ];
  await expectEach(
    app,
    drops.map((dropped) => [dropped, 'VERIFIED']),
  );
  for (const sample of [/^Logged/, /^Corsair/]) {
    await app.button(sample).click();
    await app.expectVerdict('VERIFIED');
    await app.button('Start over').click();
  }
});
