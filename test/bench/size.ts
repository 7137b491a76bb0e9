import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';

const read = (path: string) => readFileSync(new URL(`../../dist/app/${path}`, import.meta.url));
const named = (path: string, pattern: RegExp) =>
  [...read(path).toString().matchAll(pattern)].map(([, name]) => read(name));
const kilobytes = (files: Buffer[]) =>
  Math.round(files.reduce((sum, { length }) => sum + length, 0) / 1000).toLocaleString('en');

export async function size() {
  const first = named('index.html', /(?:src|href)="([^"]+\.js)"/g);
  const precache = named('sw.js', /"url":"([^"]+)"/g);
  const gzipped = (files: Buffer[]) => kilobytes(files.map((file) => gzipSync(file)));
  console.log(`  First screen: ${gzipped(first)} kB of gzipped JavaScript`);
  console.log(`  Precache: ${precache.length} files, ${kilobytes(precache)} kB, or ${gzipped(precache)} kB gzipped`);
}
