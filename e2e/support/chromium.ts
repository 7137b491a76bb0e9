// Finds a Chromium for the browser tests, and installs one where the machine has none.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { chromium } from '@playwright/test';
import { placesOnPath } from './programs.ts';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome-stable', 'google-chrome'];
const USUAL_PLACES = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
];

function find() {
  return (
    process.env.CHROMIUM_PATH || [...placesOnPath(NAMES), chromium.executablePath(), ...USUAL_PLACES].find(existsSync)
  );
}

function run(command: string) {
  return spawnSync(command, {
    shell: true,
    stdio: 'inherit',
    env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' },
  });
}

function install() {
  if (process.getuid?.() === 0 && existsSync('/etc/debian_version'))
    run('apt-get update && apt-get install -y chromium chromium-headless-shell');
  if (!find()) run('npx playwright install chromium');
  const found = find();
  if (!found)
    throw new Error('Chromium could not be installed. Install it, or set CHROMIUM_PATH to a Chrome or Chromium.');
  return found;
}

export const LAUNCH_OPTIONS = { executablePath: find() ?? install(), args: ['--disable-quic'] };

/** Chromium without its windows, which opens a page in a third of the time. It cannot ask for the camera. */
const shell = process.env.CHROMIUM_PATH ? undefined : placesOnPath(['chromium-headless-shell']).find(existsSync);

/** A test's page is gone before it gains from a code cache, from optimised WebAssembly or from an emulated GPU. */
const QUICK_FLAGS = [
  '--v8-cache-options=none',
  '--js-flags=--liftoff-only',
  '--disable-gpu',
  '--disable-software-rasterizer',
];

/** For tests. Benchmarks use `LAUNCH_OPTIONS`, which give the browser that users have. */
export const QUICK_LAUNCH_OPTIONS = {
  executablePath: shell ?? LAUNCH_OPTIONS.executablePath,
  args: [...LAUNCH_OPTIONS.args, ...QUICK_FLAGS],
};
