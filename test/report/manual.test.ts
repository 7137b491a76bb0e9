// The manual's links lead somewhere, and the files that it names exist.
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';

const PAGES = [
  ...readdirSync('.'),
  ...readdirSync('docs', { recursive: true, encoding: 'utf8' }).map((path) => join('docs', path)),
].filter((path) => path.endsWith('.md'));

const foundIn = (page: string, pattern: RegExp) =>
  [...readFileSync(page, 'utf8').matchAll(pattern)].map(([, found]) => found);

const anchorsOf = (page: string) =>
  foundIn(page, /^#+ (.*)/gm).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

it.each(PAGES)('%s has no broken link, and names no source file that is gone', (page) => {
  const broken = foundIn(page, /(?:\]\(|<img src=")(?!https?:)([^)"]+)/g).filter((link) => {
    const [path, anchor] = link.split('#');
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
  });
  const gone = foundIn(page, /`((?:src|test|e2e|scripts)\/[\w./-]*)`/g).filter((path) => !existsSync(path));
  expect([...broken, ...gone]).toEqual([]);
});
