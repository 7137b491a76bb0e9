// Reads a package's manifests, which list its files. Each is the content of an envelope, and may have any file name.
import { type Json, type JsonObject, asString } from '../../../encoding/json.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import { normalizePath } from '../../../intake/paths.ts';
import type { Inspection } from '../inspect.ts';
import { hexOf, isCount, membersOf, nonBlank } from '../values.ts';

export interface Listing {
  path: string;
  size: number;
  sha256: string;
  /** What a folder manifest says of the file's own seal. */
  seal?: { name: string; code: string; pulse: string; ts: string; verifyPath: string; basisSha256: string };
}

export interface Manifest {
  kind: 'root' | 'folder';
  file: EvidenceFile;
  inspection: Inspection;
  listings: Listing[];
  /** Where a root manifest says that its folder manifest is. */
  folderPath?: string;
}

/** Returns undefined unless the file is an envelope that holds a well-formed manifest. */
export async function readManifest(file: EvidenceFile, inspection: Inspection): Promise<Manifest | undefined> {
  const { kind: carrier, basis } = inspection.carrier;
  if (carrier !== 'envelope') return undefined;
  await basis.loadHead();
  const { kind, version, createdAt, itemCount, entries, folderManifestPath } = membersOf(await basis.json());
  if (version !== 1 || !nonBlank(createdAt) || !Array.isArray(entries) || itemCount !== entries.length)
    return undefined;
  const folderPath = kind === 'receiz.package.root.manifest.v1' ? packagePathOf(folderManifestPath) : undefined;
  if (!folderPath && kind !== 'receiz.folder.manifest.v1') return undefined;
  const listings = entries.map(membersOf).flatMap((entry) => (folderPath ? rootListing : folderListing)(entry) ?? []);
  if (new Set(listings.map(({ path }) => path)).size !== entries.length) return undefined;
  return { kind: folderPath ? 'root' : 'folder', file, inspection, listings, folderPath };
}

function rootListing({ path: listed, size, sha256: hash }: JsonObject): Listing | undefined {
  const [path, sha256] = [packagePathOf(listed), hexOf(hash)];
  return path && sha256 && isCount(size) ? { path, size, sha256 } : undefined;
}

function folderListing(entry: JsonObject): Listing | undefined {
  const listing = rootListing({ path: entry.sealedPath, size: entry.sealedSize, sha256: entry.sealedSha256 });
  const text = (member: string): string | undefined => nonBlank(entry[member])?.trim();
  const [name, code, pulse, ts, verifyPath] = ['sealedFilename', 'code', 'pulse', 'ts', 'verifyPath'].map(text);
  const basisSha256 = hexOf(entry.basisSha256);
  if (!listing || !name || !code || !pulse || !ts || !verifyPath || !basisSha256) return undefined;
  if (!['sourcePath', 'sealedKind', 'sealedContentType'].every(text)) return undefined;
  return { ...listing, seal: { name, code, pulse, ts, verifyPath, basisSha256 } };
}

/** Normalises a path for comparison within a package. Empty if the value is not a string. */
export function packagePathOf(value: Json | undefined): string {
  const parts = (asString(value) ?? '').split(/[/\\]/).map((part) => part.trim());
  return normalizePath(parts.filter((part) => part !== '..').join('/'));
}
