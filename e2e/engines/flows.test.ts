// The main flows in every engine, as on a narrow touch screen. Set SCREENSHOTS to a folder to keep pictures.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { tarGz, zip } from '../../test/support/archives.ts';
import { newCertificate, newKeyPair } from '../../test/support/certificates.ts';
import { certifiedSigner, chainSigner, flipped, sign1 } from '../../test/support/cose.ts';
import { COSTLY_PDFS } from '../../test/support/costly.ts';
import { dataUri, pdfReport, tiffScan } from '../../test/support/documents.ts';
import { folderWith } from '../../test/support/folders.ts';
import { type Files, newKey, sealRun, sealedLineage, toPng, withPart } from '../../test/support/seals.ts';
import { type Host, startHost } from '../support/host.ts';
import { type Browser, ENGINES } from './browser.ts';

const key = newKey();
const { svg, files } = await sealRun(key);
const forged = withPart(svg, 'ring', (await sealRun(key)).svg);
const report = await pdfReport([{ lines: ['Results'] }, { seals: [{ svg }] }]);

/** Runs in the page: a camera that shows one picture. */
async function standInForCamera(address: string) {
  const picture = Object.assign(new Image(), { src: address });
  await picture.decode();
  // On the prototype, since WebKit may drop `navigator.mediaDevices` and make it anew.
  MediaDevices.prototype.getUserMedia = async () => {
    const canvas = Object.assign(document.createElement('canvas'), { width: 1280, height: 720 });
    const context = canvas.getContext('2d')!;
    const stream = canvas.captureStream();
    const painting = setInterval(() => {
      context.fillStyle = '#ccc';
      context.fillRect(0, 0, 1280, 720);
      context.drawImage(picture, 320, 40);
      if (!stream.active) clearInterval(painting);
    }, 100);
    return stream;
  };
}

describe.for(Object.keys(ENGINES))('%s', (engine) => {
  let browser: Browser;
  let host: Host;

  const textOf = (selector: string) =>
    browser.evaluate<string>(`document.querySelector('${selector}')?.innerText ?? ''`);

  async function press(name: string) {
    const click = (label: string) => {
      const controls = [...document.querySelectorAll<HTMLElement>('button, a')];
      const control = controls.find(({ textContent }) => textContent.trim().startsWith(label));
      control?.click();
      return Boolean(control);
    };
    await expect.poll(() => browser.evaluate(`(${click})(${JSON.stringify(name)})`), { message: name }).toBe(true);
  }

  async function add(added: Files) {
    const folder = folderWith(added);
    await browser.pick(Object.keys(added).map((name) => join(folder, name)));
  }

  /** Where there is no verdict, the failure shows what the page says in its place. */
  async function expectVerdict(verdict: string) {
    const shown = async () => (await textOf('[data-verdict]')) || textOf('main');
    await expect.poll(shown).toMatch(new RegExp(`^\\s*${verdict}`));
  }

  async function expectAlone(added: Files, verdict: string) {
    await press('Start over');
    await add(added);
    await expectVerdict(verdict);
  }

  async function scan(shown: string) {
    await browser.evaluate(`(${standInForCamera})('${dataUri('image/png', await toPng(shown))}')`);
    await press('Scan');
  }

  async function trustSeal() {
    await add({ 'seal.svg': svg });
    await expectVerdict('UNVERIFIED');
    await look('unknown-key');
    await press('Trust this key');
    await expectVerdict('VERIFIED');
  }

  async function look(name: string) {
    expect(await browser.evaluate('document.documentElement.scrollWidth - innerWidth')).toBeLessThanOrEqual(0);
    const folder = process.env.SCREENSHOTS;
    if (!folder) return;
    writeFileSync(join(folder, `${engine}-${name}.png`), await browser.screenshot());
  }

  beforeEach(async () => {
    host = await startHost();
    host.prepend(`globalThis.matchMedia = (query) => ({ matches: query.includes('coarse') })`);
    browser = await ENGINES[engine]();
    await browser.goTo(host.url);
    await expect.poll(() => textOf('footer')).toContain('Ready offline');
  });

  afterEach(async () => {
    await host.close();
    await browser.close();
  });

  test('trusts a key, and checks again and again', async () => {
    await trustSeal();
    await look('verified');
    await add({ 'forged.png': await toPng(forged) });
    await expectVerdict('INVALID');
    await look('invalid');
    await press('Trusted keys');
    await expect.poll(() => textOf('main')).toContain(key.fingerprint.slice(0, 8));
    await look('trust');
  });

  test.for(['Build provenance', 'Timestamp'])('verifies the sample “%s”', async (title) => {
    await press(title);
    await expectVerdict('VERIFIED');
    await look(title.toLowerCase().replace(' ', '-'));
  });

  test('leads with the camera on a touch screen, and knows the sample seal', async () => {
    await expect.poll(() => textOf('main button')).toContain('Scan a seal');
    await look('touch');
    await press('Show a sample seal');
    await expect
      .poll(() => browser.evaluate(`document.querySelector('main img')?.naturalWidth ?? 0`))
      .toBeGreaterThan(0);
    await press('Check');
    await scan(readFileSync('public/samples/seal.svg', 'utf8'));
    await expectVerdict('UNVERIFIED');
    await look('scanned-sample');
    await press('Check it with the sample key');
    await expectVerdict('VERIFIED');
  });

  test('opens a gzip of several members, a tar.zst and a scanner’s TIFF', async () => {
    await trustSeal();
    const tar = gunzipSync(tarGz(files));
    const members = Buffer.concat([gzipSync(tar.subarray(0, 5000)), gzipSync(tar.subarray(5000)), gzipSync('')]);
    await expectAlone({ 'members.tgz': members }, 'VERIFIED');
    await expectAlone({ 'cut.tgz': members.subarray(0, -900) }, 'UNVERIFIED[^]*cut off');
    await expectAlone({ 'run.tar.zst': execFileSync('zstd', { input: tar }) }, 'VERIFIED');
    await expectAlone({ 'forged.tif': await tiffScan([svg, forged]) }, 'INVALID');
    await expectAlone({ 'scan.tif': await tiffScan([undefined, svg], { compression: 'lzw' }) }, 'VERIFIED');
  });

  test('takes a payload after its signature', async () => {
    const signature = sign1(certifiedSigner(), 'The notes', { form: 'envelope' });
    await add({ 'notes.txt.cose': signature });
    await press('Trust this certificate');
    await expectVerdict('PARTIAL');
    await add({ 'notes.txt': 'The notes' });
    await expectVerdict('VERIFIED');
    await add({ 'notes.txt': 'Other notes' });
    await expectVerdict('INVALID');
  });

  test('checks an Ed25519 signature on a long message', async () => {
    const certificate = newCertificate('Releases', undefined, { keys: newKeyPair('Ed25519') });
    const signature = sign1(chainSigner(certificate), 'Long notes. '.repeat(10_000));
    await add({ 'notes.cose': signature });
    await press('Trust this certificate');
    await expectVerdict('VERIFIED');
    await expectAlone({ 'altered.cose': flipped(signature, -100) }, 'INVALID');
  });

  test('reads archives and documents, and tells a damaged archive from an altered one', async () => {
    const large = await sealRun(key, { outputs: { 'reads.txt': 'ACGT\n'.repeat(14_000_000) } });
    await trustSeal();
    await expectAlone({ 'run.zip': zip(files) }, 'VERIFIED');
    await expectAlone({ 'large.zip': zip(large.files, { method: 0 }) }, 'VERIFIED');
    await expectAlone({ 'run.tar.gz': tarGz({ ...files, 'results/summary.json': 'altered' }) }, 'INVALID');
    await expectAlone({ 'report.pdf': report }, 'VERIFIED');
    const scan = await pdfReport([{ scan: 'ccitt', dpi: 600, seals: [{ svg, x: 150, y: 150 }] }]);
    await expectAlone({ 'scan.pdf': scan }, 'VERIFIED');
    for (const [name, archive] of Object.entries({ 'cut.zip': zip(files), 'cut.tar.gz': tarGz(files) })) {
      await expectAlone({ [name]: archive.subarray(0, -200) }, 'UNVERIFIED');
      expect(await textOf('[data-verdict]')).toContain('cut off');
    }
  });

  test('ends a document that takes too long, and reads the next', async () => {
    await trustSeal();
    await press('Start over');
    await add({ 'costly.pdf': COSTLY_PDFS['forms that multiply']() });
    await expect.poll(() => textOf('main')).toContain('costly.pdf is past the limit of 25 seconds');
    await expectAlone({ 'report.html': svg }, 'VERIFIED');
  });

  test('scans one seal after another', async () => {
    await trustSeal();
    for (const shown of [svg, forged, svg, forged]) {
      await press('Start over');
      await scan(shown);
      await expectVerdict(shown === svg ? 'VERIFIED' : 'INVALID');
    }
  });

  test('keeps a history, and opens a past result', async () => {
    await press('History');
    await expect.poll(() => textOf('main')).toContain('Nothing is kept');
    await browser.evaluate(`document.querySelector('main input').click()`);
    await press('Check');
    await trustSeal();
    await expectAlone({ 'run.zip': zip(await sealedLineage(key, newKey())) }, 'PARTIAL');
    await press('Diagrams');
    await expect.poll(() => textOf('.lineage')).toContain('raw-reads');
    await browser.evaluate(`document.querySelector('.lineage').scrollIntoView()`);
    await look('lineage');
    await press('History');
    await expect.poll(() => textOf('main')).toMatch(/3 checks/i);
    await look('history');
    await press('Open');
    await press('Diagrams');
    await expect.poll(() => textOf('main')).toMatch(/PAST RESULT\s+PARTIAL on \d[^]*raw-reads/);
    await look('past-result');
    await press('Policy');
    await expect.poll(() => textOf('main')).toContain('More rules');
    await look('policy');
  });

  test('reloads offline, with its keys', async () => {
    await trustSeal();
    await host.close();
    await browser.goTo(`${host.url}?offline`);
    await expect.poll(() => textOf('h1')).toContain('Can you rely');
    await add({ 'report.pdf': report });
    await expectVerdict('VERIFIED');
  });
});
