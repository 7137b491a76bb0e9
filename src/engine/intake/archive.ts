import { firstOfEach, groupBy } from '../collections.ts';
import { equalBytes, hasMagic } from '../encoding/bytes.ts';
import { quote } from '../encoding/wording.ts';
import { MalformedError, UnsupportedError } from '../errors.ts';
import { lazy } from '../lazy.ts';
import { enforce } from '../limits.ts';
import { EvidenceFile, type Precomputed } from './file.ts';
import { type Link, resolveLinks } from './links.ts';
import { foldersAbove, normalizePath } from './paths.ts';
import { type ByteSource, perSuppliedByte, totalSize } from './source.ts';

export interface ArchiveEntry {
  source: ByteSource;
  known?: Precomputed;
}

/** An archive's contents as listed, before links are resolved. */
export interface Listing {
  entries: ArchiveEntry[];
  links: Link[];
  folders: string[];
}

export type ArchiveKind = 'zip' | 'gzip' | 'zstd' | 'tar';

export const UNPACK_IT = 'Unpack it, and add the folder.';

export function archiveKind(head: Uint8Array): ArchiveKind | undefined {
  if (hasMagic(head, 'PK\x03\x04') || hasMagic(head, 'PK\x05\x06')) return 'zip';
  if (hasMagic(head, '\x1f\x8b\x08')) return 'gzip';
  // pzstd starts with a frame that is to be skipped.
  if (hasMagic(head, '\x28\xb5\x2f\xfd') || hasMagic(head, '\x50\x2a\x4d\x18')) return 'zstd';
  // The label that `tar -V` puts first has no magic of its own.
  return hasMagic(head, 'ustar', 257) || (hasMagic(head, 'V', 156) && hasMagic(head, 'ustar', 769)) ? 'tar' : undefined;
}

/** The files in an archive. Throws a `MalformedError` for one that is damaged or could be unpacked in two ways. */
export async function openArchive(archive: EvidenceFile): Promise<EvidenceFile[]> {
  const listed =
    archiveKind(archive.head) === 'zip'
      ? await (await lazy(import('./zip.ts'))).listZip(archive)
      : await (await lazy(import('./tar.ts'))).listTar(archive);
  const listing = await withoutRepeats(listed, archive);
  refuseUnsafeNames([...listing.entries.map(({ source }) => source), ...listing.links].map(({ path }) => path));
  const entries = [...listing.entries, ...resolveLinks(listing, archive.path)];
  return entries.map(({ source, known }) => new EvidenceFile(source, archive.platform, archive, known));
}

export function enforceExpansion(unpackedBytes: number, { size, path }: EvidenceFile): void {
  enforce('archiveExpansion', perSuppliedByte(unpackedBytes, size), path);
}

/**
 * Merges entries that have the same path and content, and throws if their content differs. Also drops hard links to
 * themselves, which `find | tar -T -` writes for a repeated file.
 */
async function withoutRepeats({ entries, links, folders }: Listing, archive: EvidenceFile): Promise<Listing> {
  const hashOf = ({ source, known }: ArchiveEntry): Promise<Uint8Array> =>
    new EvidenceFile(source, archive.platform, archive, known).digest('SHA-256');
  const byPath = groupBy(entries, ({ source }) => normalizePath(source.path));
  enforceExpansion(totalSize(entries.map(({ source }) => source)), archive);
  for (const [path, [first, ...repeats]] of byPath) {
    const hash = first && repeats.length > 0 && (await hashOf(first));
    for (const repeat of repeats) if (!hash || !equalBytes(hash, await hashOf(repeat))) throw duplicatePathError(path);
  }
  const others = links.filter(
    ({ kind, path, target }) => kind !== 'hard' || normalizePath(path) !== normalizePath(target),
  );
  return {
    entries: [...byPath.values()].flatMap((group) => group.slice(0, 1)),
    links: firstOfEach(others, ({ kind, path, target }) => [kind, normalizePath(path), target].join('\0')),
    folders,
  };
}

function refuseUnsafeNames(names: string[]): void {
  const paths = new Set<string>();
  for (const name of names) {
    // Windows drops the dots and spaces at the end of a name, so `results./a` would overwrite `results/a`.
    const path = normalizePath(name).replace(/(?<=[^/. ])[. ]+(?=\/|$)/g, '');
    if (!path || /^(?:[/\\]|[a-z]:[/\\])|(?:^|[/\\])\.\.(?:[/\\]|$)|\0/i.test(name)) {
      throw new MalformedError(`the name ${quote(name)} leads outside the archive`);
    }
    if (paths.has(path)) throw duplicatePathError(path);
    paths.add(path);
  }
  for (const path of paths) {
    for (const folder of foldersAbove(path).map((above) => above.slice(0, -1))) {
      if (paths.has(folder)) throw new MalformedError(`it holds ${quote(folder)} both as a file and as a folder`);
    }
  }
}

function duplicatePathError(path: string): MalformedError {
  return new UnsupportedError(`it holds two different files as ${quote(path)}`, UNPACK_IT);
}
