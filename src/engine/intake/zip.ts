// Lists a ZIP. zip.js reads and cross-checks its directory.
import { type FileEntry, WARNING_DUPLICATE_FILENAME, ZipReader } from '@zip.js/zip.js/lib/zip-core-custom.js';
import { decodeText, decodeUtf8 } from '../encoding/text.ts';
import { enforce } from '../limits.ts';
import type { ArchiveEntry, Listing } from './archive.ts';
import type { EvidenceFile } from './file.ts';
import { type Link, MAX_TARGET_BYTES } from './links.ts';
import { type ByteSource, bytesSource, collect } from './source.ts';
import { entrySource, explainZipError } from './zip-entry.ts';
import { SourceReader } from './zip-reader.ts';

const SMALL_ARCHIVE_BYTES = 32 * 1024 * 1024;

export async function listZip(archive: EvidenceFile): Promise<Listing> {
  // A ZIP needs random access, which is slow for many small entries on disk and impractical in a compressed stream.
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
  const folders: string[] = [];
  let start = Infinity;
  let declared = 0;
  const onprogress = (_read: number, total: number): undefined => {
    declared = total;
  };
  try {
    for await (const entry of reader.getEntriesGenerator({ onprogress })) {
      enforce('archiveEntries', Math.max(declared, entries.length + links.length + 1), archive.path);
      start = Math.min(start, entry.offset);
      const path = entry.filename.replaceAll('\\', '/');
      // Some tools unpack an entry that is only flagged as a folder as a file, so one with content counts as a file.
      if ((entry.directory || path.endsWith('/')) && entry.uncompressedSize === 0) {
        folders.push(path);
        continue;
      }
      const source = entrySource(path, entry as FileEntry, zip, archive.platform);
      if (entry.symlink) links.push(await readLink(source));
      else entries.push({ source });
    }
  } catch (error) {
    // Ignore zip.js's duplicate-name error: duplicates are compared by content later. zip.js throws it just before its
    // last check, for data before the first entry, so `start` makes that check here.
    const isRepeat = error instanceof Error && 'reason' in error && error.reason === WARNING_DUPLICATE_FILENAME;
    if (!isRepeat || start > 0) throw explainZipError(error);
  }
  return { entries, links, folders };
}

async function readLink(source: ByteSource): Promise<Link> {
  const target = source.size > MAX_TARGET_BYTES ? '' : decodeText(await collect(source.stream(0, source.size)));
  return { kind: 'symbolic', path: source.path, target };
}
