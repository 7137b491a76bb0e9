// Measures the built app in Chromium, and its peers in a bare worker of the same browser.
import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { type Browser, type Page, chromium } from '@playwright/test';
import { type Rolldown, build } from 'vite';
import { startServer } from '../../dist/lib/node/server/server.js';
import { LAUNCH_OPTIONS } from '../../e2e/support/chromium.ts';
import type { Measure } from './measure.ts';
import type { PEERS } from './peers.ts';

const PATIENCE_MS = 900_000;
/** How long a page has stood before a file is picked. */
export const SETTLE_MS = 2000;

export async function withPage<T>(use: (page: Page, browser: Browser) => Promise<T>, flags: string[] = []) {
  const options = { ...LAUNCH_OPTIONS, args: [...LAUNCH_OPTIONS.args, ...flags] };
  const [server, browser] = await Promise.all([startServer({ port: 0 }), chromium.launch(options)]);
  try {
    const page = await browser.newPage({ bypassCSP: true });
    page.setDefaultTimeout(PATIENCE_MS);
    await page.goto(server.url);
    // tsx names each function through this helper, which the page lacks.
    await page.evaluate('globalThis.__name = (value) => value');
    await page.getByText('Ready offline').waitFor();
    return await use(page, browser);
  } finally {
    await Promise.all([browser.close(), server.close()]);
  }
}

export async function trustInApp(page: Page, trust: string) {
  await page.getByRole('link', { name: 'Trusted keys' }).click();
  await page.locator('main input[type=file]').first().setInputFiles(trust);
  await page.getByRole('button', { name: /^Trust (this|these)/ }).click();
  await page.getByRole('link', { name: 'Check' }).click();
}

/**
 * Times the next check, from the last `start` event before its verdict. Call what it gives once the check has begun.
 */
export async function watchCheck(page: Page, start = 'change', verdict = 'VERIFIED') {
  const watch = await page.evaluateHandle((event) => {
    let [start, longestTaskMs] = [Infinity, 0];
    addEventListener(event, () => (start = performance.now()), true);
    new PerformanceObserver((list) => {
      for (const { startTime, duration } of list.getEntries()) {
        if (startTime + duration > start)
          longestTaskMs = Math.max(longestTaskMs, Math.round(startTime + duration - Math.max(start, startTime)));
      }
    }).observe({ type: 'longtask' });
    const shown = new Promise((resolve) => {
      new MutationObserver(() => {
        const outcome = document.querySelector<HTMLElement>('[data-verdict], [data-notice="no-verdict"]');
        const ms = performance.now() - start;
        if (outcome) setTimeout(() => resolve({ ms, longestTaskMs, text: outcome.innerText }), 500);
      }).observe(document.body, { childList: true, subtree: true });
    });
    return { shown: shown as Promise<Measure & { text: string }> };
  }, start);
  return async (): Promise<Measure> => {
    const { text, ...measure } = await watch.evaluate(({ shown }) => shown);
    if (!text.startsWith(verdict)) throw new Error(text);
    return measure;
  };
}

/**
 * From the moment that a file or folder is picked until the page shows its verdict. Memory is the tab's whole process.
 */
export function inApp(path: string, trust: string, verdict?: string): Promise<Measure> {
  return withPage(async (page, browser) => {
    await trustInApp(page, trust);
    await page.waitForTimeout(SETTLE_MS);
    const measured = await watchCheck(page, 'change', verdict);

    const { processInfo } = await (await browser.newBrowserCDPSession()).send('SystemInfo.getProcessInfo');
    const tabs = processInfo.filter(({ type }) => type === 'renderer').map(({ id }) => id);
    let megabytes = 0;
    const sampling = setInterval(() => {
      const sizes = execFileSync('ps', ['-o', 'rss=', '-p', tabs.join()], { encoding: 'utf8' }).trim().split(/\s+/);
      megabytes = Math.max(megabytes, ...sizes.map((size) => (Number(size) * 1024) / 1e6));
    }, 250);
    try {
      await pick(page, statSync(path).isDirectory() ? '#pick-folder' : '#pick-files', [path]);
      return { ...(await measured()), megabytes };
    } finally {
      clearInterval(sampling);
    }
  });
}

let peersScript: Promise<string> | undefined;

async function buildPeers() {
  const lib = { entry: fileURLToPath(new URL('peers.ts', import.meta.url)), formats: ['iife' as const], name: 'peers' };
  const [{ output }] = (await build({
    configFile: false,
    logLevel: 'error',
    publicDir: false,
    build: { lib, write: false },
  })) as Rolldown.RolldownOutput[];
  return `${output[0].code};onmessage = async ({ data: [name, ...args] }) => {
    const start = performance.now();
    await peers.PEERS[name](...args).catch(reportError);
    postMessage(performance.now() - start);
  };
  postMessage('ready');`;
}

/** A peer on the same files, reading included, in a worker that has already started. */
export function inBareWorker(peer: keyof typeof PEERS, paths: string[], argument?: unknown): Promise<Measure> {
  return withPage(async (page) => {
    await page.evaluate(() =>
      document.body.append(
        Object.assign(document.createElement('input'), { id: 'peer', type: 'file', multiple: true }),
      ),
    );
    await pick(page, '#peer', paths);
    const ms = await page.evaluate(
      ([script, ...request]) =>
        new Promise<number>((resolve, reject) => {
          const worker = new Worker(URL.createObjectURL(new Blob([script])));
          const files = [...document.querySelector<HTMLInputElement>('#peer')!.files!];
          worker.onerror = ({ message }) => reject(new Error(message));
          worker.onmessage = ({ data }) =>
            data === 'ready' ? worker.postMessage([request[0], files, request[1]]) : resolve(data);
        }),
      [await (peersScript ??= buildPeers()), peer, argument] as const,
    );
    return { ms };
  });
}

/** Playwright's own way walks a folder in the page, which would count as the app's work. */
export async function pick(page: Page, selector: string, files: string[]) {
  const session = await page.context().newCDPSession(page);
  const { result } = await session.send('Runtime.evaluate', { expression: `document.querySelector('${selector}')` });
  await session.send('DOM.setFileInputFiles', { objectId: result.objectId, files });
}
