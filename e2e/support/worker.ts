import type { Page } from '@playwright/test';

/** Keeps each check from reaching the worker until it is released, so that a test can act in the middle of one. */
export async function holdChecks(page: Page) {
  await page.addInitScript(() => {
    const post = Worker.prototype.postMessage;
    const released = new Promise((resolve) => addEventListener('release-checks', resolve));
    Worker.prototype.postMessage = function (...args: unknown[]) {
      const send = () => Reflect.apply(post, this, args);
      if ((args[0] as { method: string }).method === 'verify') void released.then(send);
      else send();
    };
  });
  return { release: () => page.evaluate(() => dispatchEvent(new Event('release-checks'))) };
}

/** The worker that checks files. The page starts it by itself, soon after it opens. */
export async function checker(page: Page) {
  return page.workers()[0] ?? page.waitForEvent('worker');
}
