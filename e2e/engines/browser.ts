// The little that the flows need of a browser, so that one set of them can drive every engine.
// Playwright drives only its own builds of Firefox and WebKit, and these are the system's.
import { type LaunchOptions, launch } from 'puppeteer-core';
import { LAUNCH_OPTIONS } from '../support/chromium.ts';
import { findProgram } from '../support/programs.ts';
import { startWebKit } from './webkit.ts';

const PHONE = { width: 390, height: 844 };

export interface Browser {
  goTo(url: string): Promise<unknown>;
  /** Runs an expression in the page, and waits for it. */
  evaluate<T>(expression: string): Promise<T>;
  /** Gives files on disk to the page's first file input. */
  pick(paths: string[]): Promise<unknown>;
  screenshot(): Promise<Uint8Array>;
  close(): Promise<unknown>;
}

async function throughPuppeteer(options: LaunchOptions): Promise<Browser> {
  const browser = await launch({ ...options, defaultViewport: PHONE });
  const page = await browser.newPage();
  return {
    goTo: (url) => page.goto(url),
    evaluate: (expression) => page.evaluate(expression) as never,
    pick: async (paths) => (await page.$('input[type=file]'))!.uploadFile(...paths),
    screenshot: () => page.screenshot(),
    close: () => browser.close(),
  };
}

/** Chromium does not start as root with its sandbox. */
const CHROMIUM_ARGS = [...LAUNCH_OPTIONS.args, ...(process.getuid?.() === 0 ? ['--no-sandbox'] : [])];

export const ENGINES: Record<string, () => Promise<Browser>> = {
  webkit: () => startWebKit(PHONE),
  firefox: () => throughPuppeteer({ browser: 'firefox', executablePath: findProgram('firefox-esr', 'firefox') }),
  chromium: () => throughPuppeteer({ ...LAUNCH_OPTIONS, args: CHROMIUM_ARGS }),
};
