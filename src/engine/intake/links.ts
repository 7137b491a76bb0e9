import { quote } from '../encoding/wording.ts';
import { MalformedError } from '../errors.ts';
import type { ArchiveEntry } from './archive.ts';
import { folderOf, normalizePath } from './paths.ts';

/** No file system takes a longer path. */
export const MOST_TARGET_BYTES = 4096;

/** The content that a link stands for is not in its archive. */
export class StrayLinkError extends MalformedError {}

/** A symbolic link names its target from its own folder, and a hard link from the top of the archive. */
export interface Link {
  kind: 'symbolic' | 'hard';
  path: string;
  target: string;
}

/**
 * A link stands for the file that it names. One that leads anywhere else would unpack to content that is not seen
 * here, and `astray` says what becomes of it.
 */
export function resolveLinks(
  links: readonly Link[],
  files: readonly ArchiveEntry[],
  astray: (link: Link, error: MalformedError) => ArchiveEntry,
): ArchiveEntry[] {
  if (links.length === 0) return [];
  const byPath = new Map(files.map((entry) => [normalizePath(entry.source.path), entry]));
  const linkPaths = new Set(links.map(({ path }) => normalizePath(path)));
  return links.map((link) => {
    const found = byPath.get(destinationOf(link, linkPaths) ?? '');
    if (found) return { ...found, source: { ...found.source, path: link.path } };
    return astray(
      link,
      new StrayLinkError(`${quote(link.path)} is a link to something that is not a file in the archive`),
    );
  });
}

function destinationOf({ kind, path, target }: Link, linkPaths: ReadonlySet<string>): string | undefined {
  if (target.startsWith('/') || target.length > MOST_TARGET_BYTES) return undefined;
  const parts: string[] = [];
  for (const part of normalizePath(kind === 'symbolic' ? folderOf(path) + target : target).split('/')) {
    if (part !== '..') parts.push(part);
    // The way up from another link does not lead back to where that link stands.
    else if (parts.length === 0 || linkPaths.has(parts.join('/'))) return undefined;
    else parts.pop();
  }
  return parts.join('/');
}
