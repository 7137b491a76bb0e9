import { readFileSync, readdirSync } from 'node:fs';
import { expect, it } from 'vitest';

const ASSETS = 'dist/app/assets';

// WebKit would run the entry a second time, and two listeners would answer each call.
it('names the worker’s entry only where the worker is started, and in no import', () => {
  const scripts = readdirSync(ASSETS).filter((name) => name.endsWith('.js'));
  const texts = scripts.map((name) => readFileSync(`${ASSETS}/${name}`, 'utf8'));
  const entries = texts.flatMap((text) => text.match(/(?<=new Worker\(.{0,40})worker-[\w-]+\.js/g) ?? []);
  expect(entries).toHaveLength(1);
  expect(scripts).toContain(entries[0]);
  expect(texts.join().split(entries[0])).toHaveLength(2);
});
