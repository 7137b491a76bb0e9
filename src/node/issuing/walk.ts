// Lists a run's folder, and refuses whatever would make it unsafe to hand over.
import { lstat, readdir, realpath, stat } from 'node:fs/promises';
import { isAbsolute, join, relative, sep } from 'node:path';
import { groupBy, mapConcurrently } from '../../engine/collections.ts';
import { quote, quoteAll } from '../../engine/encoding/wording.ts';
import { isSystemFile } from '../../engine/intake/paths.ts';
import type { ByteSource } from '../../engine/intake/source.ts';
import { fileSource, unreadable } from '../sources.ts';
import { SealingError } from './errors.ts';
import { refusePrivateKeys } from './stray-keys.ts';

/** Where sealing adds files. A link at or to one of these paths is refused, because its content would change. */
const WRITTEN = /^(?:|inputs|inputs\/input_hashes\.json|seal(?:\/.*)?)$/s;

export interface WalkOptions {
  /** Seal what links point to, even outside the folder. */
  followLinks?: boolean | undefined;
  /** All of the folder is sealed, and nothing is written in it. */
  isWhole?: boolean;
}

/** In a run's folder, only these paths are sealed or written. */
const IN_BUNDLE = /^(?:(?:inputs|results|seal)(?:\/|$)|run_manifest\.json$|$)/i;

/**
 * Lists every file except system files, sorted, by its path below the folder in Unicode NFC. `skipped` lists the links
 * and devices in places that are not sealed.
 */
export async function walk(
  folder: string,
  options: WalkOptions = {},
): Promise<{ files: ByteSource[]; skipped: string[] }> {
  const root = await realpath(folder);
  const files: ByteSource[] = [];
  const skipped: string[] = [];

  async function visit(name: string, ancestors: readonly string[]): Promise<void> {
    const path = join(root, name);
    try {
      const own = await lstat(path).catch((error: unknown) => {
        throw name.includes('\ufffd') ? new Error('its name is not UTF-8') : error;
      });
      if (!own.isFile() && !own.isDirectory() && !options.isWhole && !IN_BUNDLE.test(name))
        return void skipped.push(name);
      if (own.isSymbolicLink()) await refuseBadLink(root, name, ancestors, options);
      const stats = own.isSymbolicLink() ? await stat(path) : own;
      if (stats.isFile()) {
        files.push(fileSource(path, name.normalize('NFC'), stats.size));
      } else if (stats.isDirectory()) {
        const chain = [...ancestors, await realpath(path)];
        const names = (await readdir(path)).map((entry) => (name ? `${name}/${entry}` : entry));
        refuseClashes(names);
        await mapConcurrently(names, (each) => visit(each, chain));
      } else {
        throw new Error('it is a device or a pipe, not a file');
      }
    } catch (error) {
      throw error instanceof SealingError ? error : unreadable(join(folder, name), error);
    }
  }

  await visit('', []);
  files.sort((a, b) => (a.path < b.path ? -1 : 1));
  await refusePrivateKeys(files);
  return { files: files.filter(({ path }) => !isSystemFile(path)), skipped };
}

async function refuseBadLink(
  root: string,
  name: string,
  ancestors: readonly string[],
  options: WalkOptions,
): Promise<void> {
  const refuse = (what: string, remedy = 'Put a copy in its place, or remove it.'): SealingError =>
    new SealingError('bad-link', `${quote(name)} is a link ${what}. ${remedy}`);
  const target = await realpath(join(root, name)).catch(() => undefined);
  if (target === undefined) throw refuse('that leads nowhere');
  const place = placeIn(root, target);
  if (place === undefined && !options.followLinks) {
    throw refuse('that leaves the folder', 'To seal what it points to, use --follow-links.');
  }
  if (ancestors.some((folder) => placeIn(target, folder) !== undefined)) throw refuse('to a folder that it lies in');
  const isWritten = WRITTEN.test(name) || (place !== undefined && WRITTEN.test(place));
  if (isWritten && !options.isWhole) throw refuse('at or to a place where sealing writes');
}

/** The path relative to the folder, or undefined if it is outside. */
function placeIn(folder: string, path: string): string | undefined {
  const place = relative(folder, path).split(sep).join('/');
  return /^\.\.(?:\/|$)/.test(place) || isAbsolute(place) ? undefined : place;
}

function refuseClashes(names: readonly string[]): void {
  const clash = [...groupBy(names, (name) => name.normalize('NFC')).values()].find((same) => same.length > 1);
  if (!clash) return;
  // They look alike on a screen, so their code points are spelled out too.
  const codePoint = (character: string): string => `\\u{${character.codePointAt(0)?.toString(16) ?? ''}}`;
  const spelled = clash.map((name) => name.replace(/[^ -~]/gu, codePoint));
  throw new SealingError(
    'name-clash',
    `${quote(clash[0]?.normalize('NFC') ?? '')} is there under names that differ only in Unicode form ` +
      `(${quoteAll(spelled)}), and some systems would keep only one. Rename one of them.`,
  );
}
