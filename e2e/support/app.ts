// The app as a user meets it, served by the built server.
import { type Page, test as base, expect } from '@playwright/test';
import { startServer } from '../../dist/lib/node/server/server.js';
import type { Files } from '../../test/support/seals.ts';
import { type Host, startHost } from './host.ts';

export class App {
  readonly page: Page;
  readonly url: string;

  constructor(page: Page, url: string) {
    this.page = page;
    this.url = url;
  }

  /** Opens the app without its service worker. */
  async open() {
    await this.page.context().addInitScript(() => Reflect.deleteProperty(Navigator.prototype, 'serviceWorker'));
    await this.openWithServiceWorker();
  }

  async openWithServiceWorker() {
    await this.page.goto(this.url);
    await expect(this.page.getByRole('heading', { level: 1 })).toBeVisible();
  }

  button(name: string | RegExp) {
    return this.page.getByRole('button', { name, exact: true });
  }

  notice(code: string) {
    return this.page.locator(`[data-notice="${code}"]`);
  }

  check(code: string, status: string) {
    return this.page.locator(`[data-check="${code}"][data-status="${status}"]`).first();
  }

  goTo(name: 'Check' | 'Trusted keys' | 'Policy' | 'History') {
    return this.page.getByRole('navigation').getByRole('link', { name }).click();
  }

  add(files: Files) {
    return this.page.locator('input[type=file]').first().setInputFiles(asUploads(files));
  }

  /** Picks files through the dialog that a button opens. */
  async choose(button: string, files: Files) {
    const [chooser] = await Promise.all([this.page.waitForEvent('filechooser'), this.button(button).click()]);
    await chooser.setFiles(asUploads(files));
  }

  /** Trusts key files on the trust page, and returns. */
  async trust(files: Files) {
    await this.goTo('Trusted keys');
    await this.choose('Choose key files', files);
    await this.button(/^Trust (this|these)/).click();
    await expect(this.page.locator('[data-fingerprint]').first()).toBeVisible();
    await this.goTo('Check');
  }

  async turnHistoryOn() {
    await this.goTo('History');
    await this.page.getByLabel('Keep a history').check();
    await expect(this.page.getByText('Your next check will appear here')).toBeVisible();
    await this.goTo('Check');
  }

  async download(button: string | RegExp) {
    const [download] = await Promise.all([this.page.waitForEvent('download'), this.button(button).click()]);
    return Buffer.concat(await (await download.createReadStream()).toArray());
  }

  expectVerdict(verdict: string) {
    return expect(this.page.locator('[data-verdict]')).toHaveAttribute('data-verdict', verdict);
  }

  readyOffline() {
    return expect(this.page.getByText('Ready offline')).toBeVisible();
  }
}

function asUploads(files: Files) {
  return Object.entries(files).map(([name, data]) => ({
    name,
    mimeType: 'application/octet-stream',
    buffer: Buffer.from(data),
  }));
}

/** Runs in the page. The warm-up gives up quietly when it cannot fetch the sample seal. */
function skipWarmUp() {
  const realFetch = fetch;
  globalThis.fetch = (url, options) => (url === './samples/seal.svg' ? Promise.reject() : realFetch(url, options));
}

// Warming up and storing itself for offline use take the app longer than most tests do, so a test opts in to each.
interface Fixtures {
  /** Set it with `test.use`, to let the app prepare its seal reader as soon as it has started. */
  warmsUp: boolean;
  server: { url: string; close(): Promise<void> };
  /** Not yet opened, so that a test can prepare the browser first. */
  closedApp: App;
  app: App;
  /** Opened with its service worker, and ready for offline use. */
  storedApp: App;
  /** Loaded once, then reloaded with the server stopped and the network off. */
  offlineApp: App;
}

export const test = base.extend<Fixtures>({
  warmsUp: [false, { option: true }],

  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
  async server({}, use) {
    const server = await startServer({ port: 0 });
    let closing: Promise<void> | undefined;
    const close = () => (closing ??= server.close());
    await use({ url: server.url, close });
    await close();
  },

  // Every test also shows that the page threw nothing, broke no CSP rule and asked nothing of another origin.
  async closedApp({ page, context, server, warmsUp }, use) {
    if (!warmsUp) await context.addInitScript(skipWarmUp);
    const faults: string[] = [];
    context.on('weberror', (error) => faults.push(error.error().message));
    context.on('console', (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()));
    context.on('request', (request) => {
      const { protocol, origin } = new URL(request.url());
      if (protocol !== 'data:' && origin !== new URL(server.url).origin) faults.push(`request to ${request.url()}`);
    });
    await use(new App(page, server.url));
    expect(faults).toEqual([]);
  },

  async app({ closedApp: app }, use) {
    await app.open();
    await use(app);
  },

  async storedApp({ closedApp: app }, use) {
    await app.openWithServiceWorker();
    await app.readyOffline();
    await use(app);
  },

  async offlineApp({ storedApp: app, server, context }, use) {
    await server.close();
    await context.setOffline(true);
    await app.page.reload();
    await use(app);
  },
});

/** The same, with the app on a static host that the test controls. */
export const hostedTest = test.extend<{ host: Host }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
  async host({}, use) {
    const host = await startHost();
    await use(host);
    await host.close();
  },
  server: ({ host }, use) => use(host),
});

export { expect };
