// Every screen and verdict, on a phone and a desktop, light and dark. Set SCREENSHOTS to a folder to keep pictures.
import axe from 'axe-core';
import { zip } from '../test/support/archives.ts';
import { makeCpoe, newIssuer } from '../test/support/corsair.ts';
import { certifiedSigner, sign1 } from '../test/support/cose.ts';
import { htmlReport } from '../test/support/documents.ts';
import { sealTrailer } from '../test/support/receiz-carriers.ts';
import { newRoot } from '../test/support/receiz.ts';
import { type Files, newKey, sealRun, sealedLineage, standaloneSeal, without } from '../test/support/seals.ts';
import { newInstance } from '../test/support/sigstore.ts';
import { makeVeridex } from '../test/support/veridex.ts';
import { type App, expect, test } from './support/app.ts';

const [key, root] = [newKey(), newRoot()];
const run = await sealRun(key);
const stranger = await sealRun(newKey());

const trustIssuers = (app: App) => app.trust({ 'The lab': key.pem, 'roots.json': root.trust[0].data });
const sample = (title: RegExp, verdict: string) => async (app: App) => {
  await app.button(title).click();
  await app.expectVerdict(verdict);
  await expect(app.page.locator('.report').first()).toBeVisible();
};
const drop = (files: Files, verdict: string) => async (app: App) => {
  await app.add(files);
  await app.expectVerdict(verdict);
  await expect(app.page.locator('.report').first()).toBeVisible();
};

/** Two checks, of which the first rested on a key that has since been revoked. */
async function withHistory(app: App) {
  await app.turnHistoryOn();
  await trustIssuers(app);
  await drop({ 'run.zip': zip(run.files) }, 'VERIFIED')(app);
  await app.button('Start over').click();
  await app.add({ 'seal.svg': stranger.svg });
  await app.expectVerdict('UNVERIFIED');
  await app.button('Start over').click();
  await app.goTo('Trusted keys');
  await app.page.locator(`[data-fingerprint="${key.fingerprint}"]`).getByRole('button', { name: 'Revoke' }).click();
  await app.goTo('History');
  await expect(app.page.locator('[data-past-verdict]')).toHaveCount(2);
  await expect(app.page.locator('[data-flag]')).toHaveCount(1);
}

type Scenes = Record<string, (app: App) => Promise<unknown>>;

/** These change nothing that is stored, so they share a page. */
const SAMPLES: Scenes = {
  genuine: sample(/^Genuine/, 'VERIFIED'),
  altered: sample(/^Altered/, 'INVALID'),
  statement: sample(/^Logged/, 'VERIFIED'),
  provenance: sample(/^Build provenance/, 'VERIFIED'),
  timestamp: sample(/^Timestamp/, 'VERIFIED'),
  cpoe: sample(/^Corsair/, 'VERIFIED'),
};
const REPORTS: Scenes = {
  'unknown-signer': drop({ 'seal.svg': stranger.svg }, 'UNVERIFIED'),
  'unknown-root': drop({ 'notes.cose': sign1(certifiedSigner(), 'notes') }, 'UNVERIFIED'),
  'unknown-did': drop({ 'cpoe.jwt': makeCpoe(newIssuer(), { issuedAt: new Date() }) }, 'UNVERIFIED'),
  uncovered: drop({ 'run.zip': zip(run.files), 'conclusions.txt': 'All is well.' }, 'VERIFIED'),
  document: drop({ 'report.html': htmlReport(run.svg) }, 'VERIFIED'),
  partial: drop({ 'run.zip': zip(without(run.files, /hits/)) }, 'PARTIAL'),
  pending: drop({ 'preseal.json': '{"run_id":"run-1"}' }, 'PENDING'),
  receiz: drop({ 'order.txt': sealTrailer(root, 'An order.') }, 'VERIFIED'),
  veridex: drop({ 'receipt.json': JSON.stringify(makeVeridex().response) }, 'UNVERIFIED'),
  several: drop({ 'a.svg': run.svg, 'b.svg': stranger.svg }, 'UNVERIFIED'),
  unrecognised: drop({ 'letter.txt': 'Dear reader,' }, 'UNVERIFIED'),
  lineage: drop({ 'run.zip': zip(await sealedLineage(key, newKey())) }, 'PARTIAL'),
  'sealed-file': drop({ 'a.txt': 'A', ...(await standaloneSeal(key, 'a.txt', { 'a.txt': 'A' })) }, 'VERIFIED'),
};

const SCENES: Scenes = {
  welcome: (app) => expect(app.button(/^Genuine/)).toBeVisible(),
  async 'unknown-repository'(app) {
    const instance = newInstance();
    await app.trust({ 'trusted_root.json': instance.rootFile().data });
    await app.add({ 'a.bin': 'A', 'a.json': JSON.stringify(instance.attest({ 'a.bin': 'A' })) });
    await expect(app.button('Trust this repository')).toBeVisible();
  },
  async 'history-off'(app) {
    await app.goTo('History');
    await expect(app.page.getByText('Nothing is kept')).toBeVisible();
  },
  async history(app) {
    await withHistory(app);
    await app.button('Delete all').click();
  },
  async 'past-result'(app) {
    await withHistory(app);
    await app.button('Open').last().click();
    await expect(app.check('seal.signature', 'pass')).toBeVisible();
  },
  async denied(app) {
    await app.goTo('Policy');
    await app.page.getByLabel('The content must be checked').check();
    await app.button('Save the policy').click();
    await trustIssuers(app);
    await drop({ 'seal.svg': run.svg }, 'DENIED')(app);
  },
  async trust(app) {
    await app.trust({ 'The lab': key.pem });
    await app.goTo('Trusted keys');
    await app.button('Rename or limit').click();
    await app.choose('Choose key files', { 'root.pem': certifiedSigner().root.pem, 'letter.txt': 'Dear reader,' });
    await expect(app.notice('trust-refused')).toBeVisible();
  },
  async policy(app) {
    await app.goTo('Policy');
    await expect(app.notice('policy-off')).toBeVisible();
  },
  async 'sample-seal'(app) {
    await app.page.getByRole('link', { name: 'Show a sample seal' }).click();
    await expect(app.button('Print')).toBeVisible();
  },
  async 'found-sample'(app) {
    await app.page.locator('input[type=file]').first().setInputFiles('public/samples/seal.svg');
    await expect(app.notice('sample')).toBeVisible();
  },
  async camera(app) {
    await app.page.evaluate(() => {
      const canvas = Object.assign(document.createElement('canvas'), { width: 640, height: 480 });
      setInterval(() => canvas.getContext('2d')!.fillRect(0, 0, 640, 480), 500);
      navigator.mediaDevices.getUserMedia = async () => canvas.captureStream();
    });
    await app.button(/^Scan/).click();
    await expect(app.page.locator('[data-advice="more-light"]')).toBeVisible();
  },
};

const VIEWS = [
  [360, 'light'],
  [1100, 'dark'],
  [360, 'dark'],
  [1100, 'light'],
] as const;

async function expectAccessible({ page }: App, name: string) {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  for (const [width, colorScheme] of process.env.SCREENSHOTS ? VIEWS : VIEWS.slice(0, 2)) {
    await page.setViewportSize({ width, height: 800 });
    await page.emulateMedia({ colorScheme });
    if (process.env.SCREENSHOTS)
      await page.screenshot({
        path: `${process.env.SCREENSHOTS}/${name}-${width}-${colorScheme}.png`,
        fullPage: true,
      });
    const { violations } = await page.evaluate(async () => {
      const folded = [
        ...document.querySelectorAll<HTMLDetailsElement>('.exhibit, .options, .more-rules, .chain details'),
      ];
      const folds = [...document.querySelectorAll('.phone-fold > button')];
      const unfold = (open: boolean) => {
        for (const details of folded) details.open = open;
        for (const button of folds) button.setAttribute('aria-expanded', String(open));
      };
      unfold(true);
      const results = await (window as unknown as { axe: typeof axe }).axe.run({ preload: false });
      const overflow = document.documentElement.scrollWidth > innerWidth ? ['the page scrolls sideways'] : [];
      unfold(false);
      return { violations: [...overflow, ...results.violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)] };
    });
    expect(violations).toEqual([]);
  }
}

for (const [group, scenes] of Object.entries({ sample: SAMPLES, report: REPORTS })) {
  test(`each ${group} fits, and has no accessibility violation`, async ({ app }) => {
    test.slow();
    await trustIssuers(app);
    for (const [name, arrange] of Object.entries(scenes)) {
      await test.step(name, async () => {
        await arrange(app);
        await expectAccessible(app, name);
        await app.button('Start over').click();
      });
    }
  });
}

for (const [name, arrange] of Object.entries(SCENES)) {
  test(`the ${name} screen fits, and has no accessibility violation`, async ({ app }) => {
    await arrange(app);
    await expectAccessible(app, name);
  });
}

test('the app that is ready offline fits, and has no accessibility violation', async ({ storedApp: app }) => {
  await expectAccessible(app, 'ready-offline');
});

test('goes from the first screen to a verdict and its export by keyboard alone', async ({ app, page }) => {
  async function tabTo(name: RegExp) {
    for (let presses = 0; presses < 30; presses++) {
      await page.keyboard.press('Tab');
      if (name.test(await page.evaluate(() => (document.activeElement as HTMLElement).innerText))) return;
    }
    throw new Error(`The Tab key does not reach ${name}`);
  }
  await tabTo(/^Genuine/);
  await page.keyboard.press('Enter');
  await app.expectVerdict('VERIFIED');
  await expect(page.getByRole('heading', { level: 1 })).toBeFocused();
  await tabTo(/^Export as JSON/);
  const [download] = await Promise.all([page.waitForEvent('download'), page.keyboard.press('Space')]);
  expect(download.suggestedFilename()).toBe('sealcheck-result.json');
});
