// A standalone seal covers one file or one whole folder, and is saved beside it as `NAME.seal.svg`, with no bundle. Its
// metadata carries what a bundle keeps in files: the list of outputs, the manifest and the ancestors.
import { firstOfEach, groupBy } from '../../collections.ts';
import { utf8 } from '../../encoding/bytes.ts';
import { asMalformed, orUndefined } from '../../errors.ts';
import { EvidenceFile } from '../../intake/file.ts';
import { baseName, foldersAbove } from '../../intake/paths.ts';
import { bytesSource } from '../../intake/source.ts';
import { bundlePartOf, contentFolders } from './bundle-layout.ts';
import { SEAL_NAMESPACE } from './geometry.ts';
import { EMPTY_LIST_HASH } from './hash-list.ts';
import { hashOfFiles, hashOfListIn, hashOrUndefined, readHashList } from './hashes.ts';
import { MAX_RUN_ID_BYTES, type SealRecord } from './record.ts';
import { type RunFile, emptyRun } from './run.ts';
import { type Seal, evidenceFiles, newSeal } from './seal.ts';

export const STANDALONE_ENDING = '.seal.svg';

/** The default run id for a standalone seal of the file or folder with this name. */
export function runIdFor(name: string): string {
  const characters = Array.from(name.normalize('NFC').replace(/[\p{Cc}\p{Cs}]/gu, '?'));
  const fits = (text: string): boolean => utf8(text).length <= MAX_RUN_ID_BYTES;
  if (fits(characters.join(''))) return characters.join('');
  while (!fits(`${characters.join('')}…`)) characters.pop();
  return `${characters.join('')}…`;
}

/** Returns the file or folder `NAME` beside each `NAME.seal.svg`. Like a bundle's outputs, these are only hashed. */
export async function standaloneContent(files: readonly EvidenceFile[]): Promise<EvidenceFile[]> {
  const sealed = new Set<string | undefined>();
  for (const file of files.filter(sealedPathOf)) {
    if (await file.loadHead().catch(asMalformed)) continue;
    // Require an output list in the metadata, since a bundle's picture may have been saved under such a name too.
    if (file.headText.includes(SEAL_NAMESPACE) && /<(?:\w+:)?outputs>/.test(file.headText))
      sealed.add(sealedPathOf(file));
  }
  return sealed.size === 0 ? [] : files.filter((file) => pathAndFoldersOf(file).some((place) => sealed.has(place)));
}

/** Gives each standalone seal its list, manifest and files. Returns the ancestors that they carry. */
export async function attachStandalone(seals: readonly Seal[], files: readonly EvidenceFile[]): Promise<Seal[]> {
  const loose = seals.filter(({ root, parentId }) => root === undefined && !parentId);
  let byPlace: Map<string, RunFile[]> | undefined;
  const at = (place: string | undefined): RunFile[] =>
    place === undefined ? [] : ((byPlace ??= filesByPlace(files)).get(place) ?? []);
  const ancestors: Seal[] = [];

  for (const seal of loose) {
    const carriers = seal.sightings.flatMap(({ file, embedded }) => {
      const copy = orUndefined(embedded);
      return copy?.outputList ? [{ file, ...copy }] : [];
    });
    if (carriers.length === 0) {
      const outputs =
        seal.record?.inputs_sha256 === EMPTY_LIST_HASH &&
        !(await hasBundle(seal.record, files)) &&
        (await outputsProvenByHash(seal, seal.record, (byPlace ??= filesByPlace(files))));
      if (outputs) seal.run = { ...seal.run, isStandalone: true, outputs: { lists: [], files: outputs } };
      continue;
    }
    const lists = carriers.flatMap(({ file, outputList }) => metadataAsFile(file, outputList));
    const [onlyName, secondName] = (lists[0] && orUndefined(await readHashList(lists[0]))?.keys()) ?? [];
    // A file and its seal may have been renamed together.
    const outputs = carriers.flatMap(({ file }) =>
      at(sealedPathOf(file)).map((each) =>
        each.file.path === sealedPathOf(file) && onlyName && !secondName ? { ...each, name: onlyName } : each,
      ),
    );
    const manifests = carriers.flatMap(({ file, manifest }) => metadataAsFile(file, manifest));
    seal.run = {
      ...seal.run,
      isStandalone: true,
      manifests,
      outputs: { lists, files: firstOfEach(outputs, ({ file }) => file.path) },
    };
    for (const { file, ancestors: copies = [] } of carriers) {
      for (const copy of copies) {
        const run = { ...emptyRun(''), isStandalone: true, manifests: metadataAsFile(file, copy.manifest) };
        ancestors.push(
          newSeal({ record: copy.record, parentId: copy.record.seal_id, carried: { in: file, copy }, run }),
        );
      }
    }
  }
  return ancestors;
}

/**
 * Returns the files whose name, or whose folder's name, gives the seal's run id. If no output could be compared, one of
 * them may be a changed output.
 */
export function filesMatchingRunId(seal: Seal, files: readonly EvidenceFile[]): EvidenceFile[] {
  if (seal.record?.inputs_sha256 !== EMPTY_LIST_HASH) return [];
  const [own, runId] = [evidenceFiles(seal), seal.record.run_id];
  const matchesRunId = (place: string): boolean =>
    runIdFor(baseName(place)) === runId && !own.some((file) => pathAndFoldersOf(file).includes(place));
  return files.filter((file) => pathAndFoldersOf(file).some(matchesRunId));
}

/**
 * Whether the record's manifest or output list was supplied as a file, which only a bundle has. The record alone cannot
 * distinguish a run with no inputs from a standalone seal.
 */
async function hasBundle(record: SealRecord, files: readonly EvidenceFile[]): Promise<boolean> {
  for (const file of files) {
    const kind = bundlePartOf(file)?.kind;
    if (kind === 'manifest' && (await hashOrUndefined(file)) === record.run_manifest_sha256) return true;
    if (kind === 'outputList' && (await hashOfListIn(file)) === record.outputs_sha256) return true;
  }
  return false;
}

/**
 * Finds the file or folder that hashes, as a whole, to the sealed outputs. A photo of a seal carries no hash list, so a
 * partial match cannot be recognised.
 */
async function outputsProvenByHash(
  seal: Seal,
  record: SealRecord,
  byPlace: ReadonlyMap<string, RunFile[]>,
): Promise<RunFile[] | undefined> {
  const own = new Set(evidenceFiles(seal).flatMap(pathAndFoldersOf));
  const isSealed = async (files: RunFile[]): Promise<boolean> => (await hashOfFiles(files)) === record.outputs_sha256;
  for (const [place, files] of byPlace) {
    const [first] = files;
    // Skip anything in an `inputs/` or `results/`, which is checked with the rest of that folder.
    if (!first || own.has(place) || contentFolders({ path: `${place}/` }).length > 0) continue;
    if (first.file.path !== place) {
      if (await isSealed(files)) return files;
    } else if (runIdFor(baseName(foldersAbove(place)[0]?.slice(0, -1) ?? '')) !== record.run_id) {
      // A file in the sealed folder is likewise checked with its folder, so this one is a file by itself. It may have
      // been renamed, so try the run id as its name too.
      for (const name of [first.name, record.run_id])
        if (await isSealed([{ ...first, name }])) return [{ ...first, name }];
    }
  }
  return undefined;
}

/** Returns `NAME` for the path `NAME.seal.svg`. */
function sealedPathOf({ path }: EvidenceFile): string | undefined {
  return path.toLowerCase().endsWith(STANDALONE_ENDING) ? path.slice(0, -STANDALONE_ENDING.length) : undefined;
}

/** A file's own path, and those of the folders above it. */
function pathAndFoldersOf({ path }: EvidenceFile): string[] {
  return [path, ...foldersAbove(path).flatMap((folder) => folder.slice(0, -1) || [])];
}

/** Maps each file and folder path to the outputs that a seal of it would have. An archive counts as one file. */
function filesByPlace(files: readonly EvidenceFile[]): Map<string, RunFile[]> {
  const placed = files.flatMap((file) =>
    pathAndFoldersOf(file)
      .filter((place) => place.length > (file.container?.path.length ?? 0))
      .map((place) => ({ place, file, name: file.path.slice(place.length + 1) || file.name })),
  );
  return groupBy(placed, ({ place }) => place);
}

/** Wraps bytes from an SVG's metadata as a file. Reports name it by the SVG's path. */
function metadataAsFile({ path, platform }: EvidenceFile, bytes: Uint8Array | undefined): EvidenceFile[] {
  return bytes ? [new EvidenceFile(bytesSource(path, bytes), platform)] : [];
}
