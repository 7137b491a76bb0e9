import { defineConfig } from '@playwright/test';
import { QUICK_LAUNCH_OPTIONS } from './e2e/support/chromium.ts';

export default defineConfig({
  testDir: 'e2e',
  testMatch: '*.spec.ts',
  timeout: 120_000,
  expect: { timeout: 30_000 },
  fullyParallel: true,
  workers: 2,
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  use: { launchOptions: QUICK_LAUNCH_OPTIONS },
});
