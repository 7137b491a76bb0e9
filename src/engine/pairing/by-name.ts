// Pairing by name: if the evidence names a file, the nearest files of that name are compared with it.
import { filterConcurrently, groupBy, mapConcurrently, memoize, unique } from '../collections.ts';
import type { EvidenceFile } from '../intake/file.ts';
import { baseName, folderOf, foldersAbove, isSystemFile } from '../intake/paths.ts';
import type { Pairs } from './pairs.ts';
import { type Want, digestOf, isWanted } from './want.ts';

/** A file that has a wanted name but other content, where that does not prove a change. */
export interface SameNameFile {
  want: Want;
  file: EvidenceFile;
}

/** A file that has the name of some wants, but the content of none. */
interface Mismatch {
  file: EvidenceFile;
  /** The wants whose names share the most path segments with the file's path. */
  wants: readonly Want[];
  home: string;
}

/**
 * Records matches and differences in `pairs`. Returns the differing files that lie near a good copy of the same name:
 * the caller records them as doubts, unless a later step pairs them with something else.
 */
export async function pairByName(wants: readonly Want[], pairs: Pairs): Promise<SameNameFile[]> {
  const { layout } = pairs;
  // System files are normally ignored, but are compared like any other if evidence names them.
  const namedSystemFiles = new Set(
    layout.drop.ignored.length > 0 ? wants.flatMap(({ names }) => names.filter(isSystemFile).map(keyOf)) : [],
  );
  const loose = groupBy(
    [...layout.drop.files, ...layout.drop.ignored.filter(({ name }) => namedSystemFiles.has(keyOf(name)))].filter(
      (file) => !layout.isListedFile(file),
    ),
    ({ name }) => name.toLowerCase(),
  );
  const byHome = memoize((name: string) => groupBy(loose.get(name) ?? [], ({ path }) => layout.homeOf(path)));
  /** For each want that is met, the path length of the nearest home with a match. A longer path is nearer. */
  const nearness = new Map<Want, number>();
  const fitsItsName = new Set<EvidenceFile>();
  const match = (want: Want, file: EvidenceFile, home: string): void => {
    pairs.add(want, file, true);
    fitsItsName.add(file);
    nearness.set(want, Math.max(nearness.get(want) ?? 0, home.length));
  };

  await mapConcurrently(wants, async (want) => {
    if (!want.place) return;
    if (await isWanted(want, want.place)) match(want, want.place, layout.homeOf(want.place.path));
    else pairs.add(want, want.place, false);
  });

  const mismatches: Mismatch[] = [];
  await mapConcurrently([...groupBy(wants, ({ by }) => by)], async ([by, own]) => {
    const named = own
      .flatMap((want) => want.names.map((name) => ({ want, name })))
      .filter(({ name }) => loose.has(keyOf(name)));
    const placed = new Set(named.map(({ want }) => want.place));
    const [wantsNamed, homes] = [indexByEnding(named), layout.homesAround(by)];
    const files = unique(named.map(({ name }) => keyOf(name))).flatMap((name) =>
      homes.flatMap(
        (home) =>
          byHome(name)
            .get(home)
            ?.map((file) => ({ file, home })) ?? [],
      ),
    );
    const wantsFitting = memoize(indexByDigest);
    await mapConcurrently(files, async ({ file, home }) => {
      if (by.files.has(file) || placed.has(file)) return;
      const group = wantsNamed(file.path);
      const fitting = await wantsFitting(group)(file);
      if (fitting.length === 0) mismatches.push({ file, wants: group, home });
      for (const [index, want] of fitting.entries()) {
        if (index === 0 || (nearness.get(want) ?? -1) < home.length) match(want, file, home);
      }
    });
  });

  /** Looks for a good copy in the subfolders of `home` that hold other evidence. Such a copy counts as equally near. */
  async function findCopyInSubfolders(
    home: string,
    { name }: EvidenceFile,
    want: Want,
  ): Promise<EvidenceFile | undefined> {
    const others = loose.get(keyOf(name))?.filter(({ path }) => path.startsWith(home) && layout.homeOf(path) !== home);
    return (await filterConcurrently(others ?? [], (other) => isWanted(want, other)))[0];
  }

  const sameNameFiles: SameNameFile[] = [];
  for (const { file, wants: group, home } of mismatches.sort((a, b) => (a.file.path < b.file.path ? -1 : 1))) {
    // If several wanted files have this name, the file need only match one of them.
    if (fitsItsName.has(file)) continue;
    const isUnmet = (want: Want): boolean => !want.place && (nearness.get(want) ?? -1) < home.length;
    const want = group.find((each) => isUnmet(each) && !each.isOptional) ?? group.find(isUnmet);
    const copy = want && !want.by.isList ? await findCopyInSubfolders(home, file, want) : undefined;
    if (want && copy) match(want, copy, home);

    if (want && !copy) recordMismatch(want, file, pairs);
    else
      sameNameFiles.push(
        ...group
          .filter((each) => isConfusable(each, file, nearness.get(each) === home.length))
          .slice(0, 1)
          .map((each) => ({ want: each, file })),
      );
  }
  return sameNameFiles;
}

/** Records that the file differs, or only a doubt if a listed file may be withheld and just its base name matches. */
function recordMismatch(want: Want, file: EvidenceFile, pairs: Pairs): void {
  const mayBeWithheld = want.isOptional && want.by.isList;
  const hasItsFolder = want.names.some((name) => file.path.endsWith(name));
  if (mayBeWithheld && !hasItsFolder) pairs.of(want).doubts.push({ file, reason: 'namesake' });
  else if (want.place !== null) pairs.add(want, file, false);
}

/** Whether a user could mistake the file for the good copy. False for a file elsewhere inside the same bundle. */
function isConfusable({ by, place, names: [name = ''] }: Want, { path }: EvidenceFile, isAsNear: boolean): boolean {
  const isInBundle = by.isList && place?.path.toLowerCase().endsWith(name.toLowerCase());
  if (isInBundle && path.startsWith(place?.path.slice(0, -name.length) ?? '')) return false;
  return isAsNear || by.folders.some((folder) => folder.startsWith(folderOf(path)));
}

function keyOf(name: string): string {
  return baseName(name).toLowerCase();
}

/**
 * Returns a look-up from a path to the wants whose names share the most trailing segments with it. A match in the same
 * letter case is preferred.
 */
function indexByEnding(named: readonly { want: Want; name: string }[]): (path: string) => readonly Want[] {
  const endingsOf = (path: string): string[] =>
    foldersAbove(path)
      .reverse()
      .flatMap((folder) => [`=${path.slice(folder.length)}`, `~${path.slice(folder.length).toLowerCase()}`]);
  const endings = named.flatMap(({ want, name }) => endingsOf(name).map((ending) => ({ want, ending })));
  const index = groupBy(endings, ({ ending }) => ending);
  const wantsOf = memoize((ending: string) => unique(index.get(ending)?.map(({ want }) => want) ?? []));
  return (path) => wantsOf(endingsOf(path).find((ending) => index.has(ending)) ?? '');
}

/**
 * Returns a look-up from a file to the wants that its content matches. It uses an index, because a list may hold
 * thousands of files of one name. Their digests are then all of one kind.
 */
function indexByDigest(wants: readonly Want[]): (file: EvidenceFile) => Promise<Want[]> {
  const digest = wants.length > 1 ? wants[0]?.digest : undefined;
  const byValue = digest && groupBy(wants, (want) => want.digest?.value);
  return async (file) => {
    const likely = byValue ? (byValue.get(await digestOf(file, digest)) ?? []) : wants;
    return likely[0] && (await isWanted(likely[0], file)) ? [...likely] : [];
  };
}
