import { hasMagic } from '../encoding/bytes.ts';
import { quote } from '../encoding/wording.ts';
import { MalformedError } from '../errors.ts';
import { lazy } from '../lazy.ts';
import { EvidenceFile, type Known } from './file.ts';
import { foldersAbove, normalizePath } from './paths.ts';
import type { ByteSource } from './source.ts';

export interface ArchiveEntry {
  source: ByteSource;
  known?: Known;
}

export type ArchiveKind = 'zip' | 'gzip' | 'tar';

export function archiveKind(head: Uint8Array): ArchiveKind | undefined {
  if (hasMagic(head, 'PK\x03\x04') || hasMagic(head, 'PK\x05\x06')) return 'zip';
  if (hasMagic(head, '\x1f\x8b\x08')) return 'gzip';
  return hasMagic(head, 'ustar', 257) ? 'tar' : undefined;
}

/** The files in an archive. Throws a `MalformedError` for one that is damaged or could be unpacked in two ways. */
export async function openArchive(archive: EvidenceFile): Promise<EvidenceFile[]> {
  const entries =
    archiveKind(archive.head) === 'zip'
      ? await (await lazy(import('./zip.ts'))).listZip(archive)
      : await (await lazy(import('./tar.ts'))).listTar(archive);
  refuseUnsafeNames(entries.map(({ source }) => source.path));
  return entries.map(({ source, known }) => new EvidenceFile(source, archive.platform, archive, known));
}

function refuseUnsafeNames(names: string[]): void {
  const paths = new Set<string>();
  for (const name of names) {
    // Windows drops the dots and spaces at the end of a name, so `results./a` would overwrite `results/a`.
    const path = normalizePath(name).replace(/(?<=[^/. ])[. ]+(?=\/|$)/g, '');
    if (!path || /^(?:[/\\]|[a-z]:[/\\])|(?:^|[/\\])\.\.(?:[/\\]|$)|\0/i.test(name)) {
      throw new MalformedError(`the name ${quote(name)} leads outside the archive`);
    }
    if (paths.has(path)) throw new MalformedError(`it holds ${quote(path)} twice`);
    paths.add(path);
  }
  for (const path of paths) {
    for (const folder of foldersAbove(path).map((above) => above.slice(0, -1))) {
      if (paths.has(folder)) throw new MalformedError(`it holds ${quote(folder)} both as a file and as a folder`);
    }
  }
}
