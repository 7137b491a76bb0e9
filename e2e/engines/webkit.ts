// WebKitGTK's own browser, on a virtual screen, through its WebDriver.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { vi } from 'vitest';
import { findProgram } from '../support/programs.ts';
import type { Browser } from './browser.ts';

export async function startWebKit(size: { width: number; height: number }): Promise<Browser> {
  const [port, home] = [await freePort(), mkdtempSync(join(tmpdir(), 'sealcheck-webkit-'))];
  const screen = spawn(findProgram('Xvfb'), ['-displayfd', '1', '-screen', '0', '1280x1024x24', '-nolisten', 'tcp']);
  const display = String(await once(screen.stdout, 'data')).trim();
  const driver = spawn(findProgram('WebKitWebDriver'), [`--port=${port}`, '--host=127.0.0.1'], {
    env: {
      ...process.env,
      DISPLAY: `:${display}`,
      HOME: home,
      LIBGL_ALWAYS_SOFTWARE: '1',
      WEBKIT_DISABLE_COMPOSITING_MODE: '1',
    },
    stdio: 'ignore',
    // As a group of its own, it can be ended together with the browser.
    detached: true,
  });

  async function close() {
    const ended = [once(driver, 'exit'), once(screen, 'exit')];
    process.kill(-driver.pid!, 'SIGKILL');
    screen.kill();
    await Promise.all(ended);
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  }

  async function call(path: string, body?: object) {
    const request = body && { method: 'POST', body: JSON.stringify(body) };
    const { value } = await (await fetch(`http://127.0.0.1:${port}${path}`, request)).json();
    if (value?.error) throw new Error(`${value.error}: ${value.message}`);
    return value;
  }

  try {
    await vi.waitFor(() => call('/status'), 30_000);
    const session = `/session/${(await call('/session', { capabilities: {} })).sessionId}`;
    await call(`${session}/window/rect`, size);
    return {
      goTo: (url) => call(`${session}/url`, { url }),
      evaluate: (expression) => call(`${session}/execute/sync`, { script: `return ${expression}`, args: [] }),
      async pick(paths) {
        const input = await call(`${session}/element`, { using: 'css selector', value: 'input[type=file]' });
        await call(`${session}/element/${Object.values(input)[0]}/value`, { text: paths.join('\n') });
      },
      screenshot: async () => Buffer.from(await call(`${session}/screenshot`), 'base64'),
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}
