// Writes the licence notices of every package whose code or data ends up in a build.
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Plugin } from 'vite';

const PACKAGE_FOLDER = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/;
const NOTICE_FILE = /^(licen[sc]e|notice|copying)/i;

const folders = new Set<string>();

export const collectLicenses = (): Plugin => ({
  name: 'collect-licenses',
  generateBundle(_options, bundle) {
    const sources = Object.values(bundle).flatMap((file) =>
      file.type === 'chunk' ? file.moduleIds : file.originalFileNames,
    );
    for (const source of sources) {
      const folder = PACKAGE_FOLDER.exec(source.replaceAll('\\', '/'))?.[0];
      if (folder && existsSync(join(folder, 'package.json'))) folders.add(folder);
    }
  },
});

/** `others` are the packages that reach the build by another way than the bundler's. */
export const writeLicenses = (others: string[]): Plugin => ({
  name: 'write-licenses',
  generateBundle() {
    for (const name of others) folders.add(resolve('node_modules', name));
    const notices = [...new Set([...folders].map(noticeOf))].sort();
    const source = ['Sealcheck includes the following packages, unmodified.', ...notices].join(
      `\n\n${'-'.repeat(78)}\n\n`,
    );
    this.emitFile({ type: 'asset', fileName: 'licenses.txt', source: `${source}\n` });
  },
});

function noticeOf(folder: string) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  // Compiled parts keep their own notices beside them.
  const places = [folder, join(folder, 'wasm'), join(folder, 'standard_fonts')].filter(existsSync);
  const texts = places.flatMap((place) =>
    readdirSync(place)
      .filter((file) => NOTICE_FILE.test(file))
      .map((file) => readFileSync(join(place, file), 'utf8').trim()),
  );
  const fallback = `The licence's text: https://spdx.org/licenses/${license}.html\nThe source: the npm package ${name}`;
  return [`${name} ${version} (${license})`, ...(texts.length > 0 ? texts : [fallback])].join('\n\n');
}
