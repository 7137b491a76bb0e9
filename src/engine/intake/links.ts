import { quote } from '../encoding/wording.ts';
import { UnsupportedError } from '../errors.ts';
import { enforce } from '../limits.ts';
import type { ArchiveEntry, Listing } from './archive.ts';
import { foldersAbove, normalizePath } from './paths.ts';

/** The longest link target accepted. No file system allows a longer path. */
export const MAX_TARGET_BYTES = 4096;

/** Thrown on reading a link whose target is not in the archive. */
export class StrayLinkError extends UnsupportedError {
  constructor(message: string) {
    super(message, 'Ask the issuer for an archive with the files themselves in place of links.');
  }
}

/** A symbolic link's target is relative to the link's folder. A hard link's is relative to the top of the archive. */
export interface Link {
  kind: 'symbolic' | 'hard';
  path: string;
  target: string;
}

/** As many as Linux follows for one path. */
const MAX_HOPS = 40;

/**
 * Turns each link into entries: a copy of its target file, or of everything in its target folder. A link that leaves
 * the archive, dangles or loops becomes an entry that throws, but only if its content is read.
 */
export function resolveLinks({ entries, links, folders }: Listing, subject: string): ArchiveEntry[] {
  if (links.length === 0) return [];
  const files = new Map(entries.map((entry) => [normalizePath(entry.source.path), entry]));
  const linksByPath = new Map(links.map((link) => [normalizePath(link.path), link]));
  const children = childrenOf([
    ...files.keys(),
    ...linksByPath.keys(),
    ...folders.map((path) => `${normalizePath(path)}/`),
  ]);
  const resolved: ArchiveEntry[] = [];
  let steps = 0;

  /** Adds the entries for `path`. `ancestors` are the real paths of its enclosing folders, to detect loops. */
  function add(path: string, realPath: string, ancestors: readonly string[]): void {
    enforce('archiveEntries', ++steps, subject);
    const place = destinationOf(realPath, linksByPath, (folder) => children.has(folder));
    const [file, names] = place === undefined ? [] : [files.get(place), children.get(place)];
    if (file) {
      resolved.push({ ...file, source: { ...file.source, path } });
    } else if (place !== undefined && names && !ancestors.includes(place) && path.length < MAX_TARGET_BYTES) {
      for (const name of names) add(`${path}/${name}`, `${place}/${name}`, [...ancestors, place]);
    } else {
      resolved.push(strayEntry(path));
    }
  }

  for (const path of linksByPath.keys()) add(path, path, foldersAbove(path).map(normalizePath));
  return resolved;
}

/** The names in each folder. A path that ends in `/` is a folder's. */
function childrenOf(paths: readonly string[]): Map<string, Set<string>> {
  const children = new Map<string, Set<string>>();
  for (const path of paths) {
    for (const folder of foldersAbove(path)) {
      const names = children.get(folder.slice(0, -1)) ?? new Set();
      const [name] = path.slice(folder.length).split('/', 1);
      children.set(folder.slice(0, -1), name ? names.add(name) : names);
    }
  }
  return children;
}

/** Resolves a path as a file system would, to one with no links in it. Undefined if it cannot be resolved. */
function destinationOf(
  path: string,
  links: ReadonlyMap<string, Link>,
  isFolder: (path: string) => boolean,
): string | undefined {
  const partsOf = (text: string): string[] => normalizePath(text).split('/').filter(Boolean).reverse();
  const ahead = partsOf(path);
  let parts: string[] = [];
  for (let hops = 0, part; (part = ahead.pop());) {
    if (!isFolder(parts.join('/')) || (part === '..' && parts.length === 0)) return undefined;
    const named = links.get([...parts, part].join('/'));
    // A hard link to a symbolic link acts as a copy of that link, resolved from the hard link's own folder.
    const link = (named?.kind === 'hard' && links.get(normalizePath(named.target))) || named;
    if (!link) {
      parts = part === '..' ? parts.slice(0, -1) : [...parts, part];
      continue;
    }
    if (++hops > MAX_HOPS || !/^[^/]/.test(link.target) || link.target.length > MAX_TARGET_BYTES) return undefined;
    if (link.kind === 'hard') parts = [];
    ahead.push(...partsOf(link.target));
  }
  return parts.join('/');
}

function strayEntry(path: string): ArchiveEntry {
  const stream = (): never => {
    throw new StrayLinkError(`${quote(path)} is a link to something that is not in the archive`);
  };
  return { source: { path, size: 1, stream }, known: { head: new Uint8Array(), tail: new Uint8Array() } };
}
