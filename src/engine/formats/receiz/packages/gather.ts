// Sorts manifests and files into packages. A package lies wholly in one archive, or among the loose files.
import { groupBy, unique } from '../../../collections.ts';
import type { Drop } from '../../../intake/drop.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import { baseName, folderOf, foldersAbove } from '../../../intake/paths.ts';
import { DIGESTS, type Want, newDelivery } from '../../../pairing/want.ts';
import { type Listing, type Manifest, packagePathOf } from './manifest.ts';

export interface Package {
  /** The archive or the folder, for the title. Empty for files that were supplied side by side. */
  name: string;
  root: Manifest | undefined;
  folder: Manifest | undefined;
  /** One for each listing of either manifest. */
  listed: Listed[];
  /** What lies in the package's folder, listed or not. */
  files: EvidenceFile[];
}

export interface Listed extends Want {
  listing: Listing;
}

export function gatherPackages(manifests: readonly Manifest[], drop: Drop): Package[] {
  if (manifests.length === 0) return [];
  const byContainer = groupBy([...drop.files, ...drop.ignored], ({ container }) => container);
  const ignored = new Set(drop.ignored);
  return [...groupBy(manifests, ({ file }) => file.container)].flatMap(([container, found]) => {
    const files = byContainer.get(container) ?? [];
    // A manifest that is supplied by itself is just a sealed file.
    if (!container && files.length === 1) return [];
    return packagesAmong(found, files).map((each) => ({
      ...each,
      name: [container?.name, each.name.slice(0, -1)].filter(Boolean).join('/'),
      files: each.files.filter((file) => !ignored.has(file)),
    }));
  });
}

/** Makes one package for each folder that has manifests, using its highest-ranked manifest. */
function packagesAmong(manifests: Manifest[], files: EvidenceFile[]): Package[] {
  const byPath = indexByPath(files);
  const byFolder = groupByFolder(files);
  const folderManifests = new Map(manifests.filter(({ kind }) => kind === 'folder').map((each) => [each.file, each]));
  const isOnlyPackage = unique(manifests.map(baseOf)).length === 1;
  const bySuffix = isOnlyPackage ? groupBySuffix(byPath) : undefined;
  const packages = new Map<string, Package>();
  const named = new Set<Manifest | undefined>();

  for (const manifest of manifests.toSorted(byRank)) {
    const base = baseOf(manifest);
    if (packages.has(base) || named.has(manifest)) continue;
    // Look in the manifest's own folder first, so that an intact copy elsewhere cannot hide a replaced file.
    const find = (path: string): EvidenceFile | undefined =>
      byPath.get(base + path) ?? byPath.get(path) ?? bySuffix?.get(path);
    const inside = byFolder.get(base) ?? [];
    // A file picker gives files side by side, without their folders.
    const isFlat = inside.every((each) => folderOf(relativePathOf(each)) === base);
    const { kind, file, folderPath } = manifest;
    const isNamesake = (each: EvidenceFile): boolean =>
      isFlat && each.name === baseName(folderPath ?? '') && folderManifests.has(each);
    const target = folderPath === undefined ? file : (find(folderPath) ?? inside.find(isNamesake));
    const folder = target && folderManifests.get(target);
    named.add(folder);
    const root = kind === 'root' ? manifest : undefined;
    const listings = [folder, root].flatMap((each) => each?.listings ?? []);
    const by = newDelivery([file], true, []);
    const paths = groupBy(unique(listings.map(({ path }) => path)), baseName);
    const listed = listings.map((listing) => {
      const { path, sha256: value, size } = listing;
      // If the files came without folders, set `place` only when no other listed file has the same name.
      const place = isFlat ? (paths.get(baseName(path))?.length === 1 ? find(path) : undefined) : (find(path) ?? null);
      return { by, listing, role: 'listed', names: [path], place, digest: { of: DIGESTS['SHA-256'], value, size } };
    });
    packages.set(base, { name: base, root, folder, listed, files: inside });
  }
  return [...packages.values()];
}

/** If two paths normalise to the same one, prefers the file with that exact spelling, which a user would open. */
function indexByPath(files: EvidenceFile[]): Map<string, EvidenceFile> {
  const isExact = (file: EvidenceFile): number => Number(`/${file.path}`.endsWith(`/${relativePathOf(file)}`));
  return new Map(files.toSorted((a, b) => isExact(a) - isExact(b)).map((file) => [relativePathOf(file), file]));
}

/** Each folder, with the files at any depth below it. */
function groupByFolder(files: EvidenceFile[]): Map<string, EvidenceFile[]> {
  const byFolder = new Map<string, EvidenceFile[]>();
  for (const file of files) {
    for (const folder of foldersAbove(relativePathOf(file))) {
      const below = byFolder.get(folder) ?? [];
      below.push(file);
      byFolder.set(folder, below);
    }
  }
  return byFolder;
}

/** The path within the archive, or within the drop. */
function relativePathOf({ path, container }: EvidenceFile): string {
  return packagePathOf(container ? path.slice(container.path.length) : path);
}

/** The folder from which a manifest's paths start. */
function baseOf({ file }: Manifest): string {
  return folderOf(relativePathOf(file)).replace(/(^|\/)_receiz\/.*/s, '$1');
}

/** Maps each path suffix that follows a `/` to its file, or to undefined if several files have that suffix. */
function groupBySuffix(byPath: Map<string, EvidenceFile>): Map<string, EvidenceFile | undefined> {
  const bySuffix = new Map<string, EvidenceFile | undefined>();
  for (const [path, file] of byPath) {
    for (const { index } of path.matchAll(/\//g)) {
      const suffix = path.slice(index + 1);
      bySuffix.set(suffix, bySuffix.has(suffix) ? undefined : file);
    }
  }
  return bySuffix;
}

/** Root manifests first, then by Receiz's scoring (`POINTS`). Ties keep the order of their paths. */
function byRank(a: Manifest, b: Manifest): number {
  return Number(b.kind === 'root') - Number(a.kind === 'root') || pointsOf(b) - pointsOf(a);
}

const POINTS: Record<Manifest['kind'], [RegExp, number][]> = {
  root: [
    [/^manifest\.receizbundle$/i, 300],
    [/^[^/]*$/, 120],
    [/manifest/i, 20],
  ],
  folder: [
    [/^_receiz\//i, 200],
    [/\/_receiz\//i, 100],
    [/manifest/i, 20],
  ],
};

function pointsOf({ kind, file, listings }: Manifest): number {
  const path = relativePathOf(file);
  return POINTS[kind].reduce((sum, [pattern, points]) => sum + (pattern.test(path) ? points : 0), listings.length);
}
