// Lists a ZIP. zip.js reads and cross-checks its directory.
import { type FileEntry, ZipReader } from '@zip.js/zip.js/lib/zip-core-custom.js';
import { decodeText, decodeUtf8 } from '../encoding/text.ts';
import type { MalformedError } from '../errors.ts';
import { enforce } from '../limits.ts';
import type { ArchiveEntry } from './archive.ts';
import type { EvidenceFile } from './file.ts';
import { type Link, MOST_TARGET_BYTES, resolveLinks } from './links.ts';
import { type ByteSource, bytesSource, collect } from './source.ts';
import { entrySource, explainZipError } from './zip-entry.ts';
import { SourceReader } from './zip-reader.ts';

const SMALL_ARCHIVE_BYTES = 32 * 1024 * 1024;

export async function listZip(archive: EvidenceFile): Promise<ArchiveEntry[]> {
  // A ZIP is read out of order: slow for many small entries on a disk, and hopeless inside a compressed stream.
  const inMemory = archive.size <= SMALL_ARCHIVE_BYTES || archive.container !== undefined;
  const zip = inMemory ? bytesSource(archive.path, await archive.bytes()) : archive;
  const reader = new ZipReader(await SourceReader.open(zip), {
    strictness: 'strict',
    // Some writers pad a ZIP, and some append a signature to it. Every tool still finds the same entries.
    maxAppendedDataSize: 0xffff,
    filenameValidation: 'tolerant',
    useWebWorkers: false,
    // macOS writes UTF-8 names without saying so. Anything else falls back to code page 437.
    decodeText: (bytes) => decodeUtf8(bytes),
  });
  const entries: ArchiveEntry[] = [];
  const links: Link[] = [];
  let declared = 0;
  const onprogress = (_read: number, total: number): undefined => {
    declared = total;
  };
  try {
    for await (const entry of reader.getEntriesGenerator({ onprogress })) {
      enforce('archiveEntries', Math.max(declared, entries.length + links.length + 1), archive.path);
      const path = entry.filename.replaceAll('\\', '/');
      // Some tools unpack an entry that is only flagged as a folder as a file, so one with content counts as a file.
      if ((entry.directory || path.endsWith('/')) && entry.uncompressedSize === 0) continue;
      const source = entrySource(path, entry as FileEntry, zip, archive.platform);
      if (entry.symlink) links.push(await readLink(source));
      else entries.push({ source });
    }
  } catch (error) {
    throw explainZipError(error);
  }
  return [...entries, ...resolveLinks(links, entries, unreadableEntry)];
}

async function readLink(source: ByteSource): Promise<Link> {
  const target = source.size > MOST_TARGET_BYTES ? '' : decodeText(await collect(source.stream(0, source.size)));
  return { kind: 'symbolic', path: source.path, target };
}

/** It looks like no evidence, and does harm only where its content is asked for. */
function unreadableEntry({ path, target }: Link, error: MalformedError): ArchiveEntry {
  const stream = (): never => {
    throw error;
  };
  return {
    source: { path, size: Math.max(1, target.length), stream },
    known: { head: new Uint8Array(), tail: new Uint8Array() },
  };
}
