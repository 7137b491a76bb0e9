import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { firstOfEach } from '../../engine/collections.ts';
import { equalBytes } from '../../engine/encoding/bytes.ts';
import { orUndefined } from '../../engine/errors.ts';
import { parentsOf, readManifest } from '../../engine/formats/seal/check-manifest.ts';
import { copiesOf } from '../../engine/formats/seal/copies.ts';
import { groupByHash, hashOrUndefined } from '../../engine/formats/seal/hashes.ts';
import { readPictures } from '../../engine/formats/seal/pictures.ts';
import { type SignedRecord, recordBytes } from '../../engine/formats/seal/record.ts';
import { sealedContent } from '../../engine/formats/seal/sealed-content.ts';
import { findSeals } from '../../engine/formats/seal/sort-drop.ts';
import { STANDALONE_ENDING } from '../../engine/formats/seal/standalone.ts';
import { type Drop, openDrop } from '../../engine/intake/drop.ts';
import { EvidenceFile } from '../../engine/intake/file.ts';
import { verify } from '../library.ts';
import { nodePlatform } from '../platform.ts';
import { sourcesFor } from '../sources.ts';
import { SealingError } from './errors.ts';

/** An earlier seal, with its manifest where that came along. */
interface Ancestor extends SignedRecord {
  manifest?: Uint8Array | undefined;
}

export interface Lineage {
  parents: Ancestor[];
  /** The parents, and all theirs. */
  ancestors: Ancestor[];
}

/**
 * Reads the parent seals at these paths, and their ancestors, without duplicates. A path is a sealed run's folder or
 * archive, a seal's picture or record, or a file or folder with a standalone seal beside it.
 */
export async function readLineage(paths: readonly string[]): Promise<Lineage> {
  const lines: Ancestor[][] = [];
  for (const path of paths) lines.push(await readSealAndAncestors(path));
  const once = (seals: Ancestor[]): Ancestor[] => firstOfEach(seals, ({ record }) => record.seal_id);
  const withManifestFirst = lines.flat().sort((a, b) => Number(!a.manifest) - Number(!b.manifest));
  return { parents: once(lines.flatMap((line) => line.slice(0, 1))), ancestors: once(withManifestFirst) };
}

/** The seal at a path, and after it its ancestors. */
async function readSealAndAncestors(path: string): Promise<Ancestor[]> {
  const refuse = (reason: string): SealingError =>
    new SealingError('bad-parent', `${path} cannot be a parent. ${reason}`);
  const sources = await sourcesFor([
    path,
    ...besideInBundle(path),
    ...[resolve(path) + STANDALONE_ENDING].filter(existsSync),
  ]);

  // Verify the parent first: it is redrawn from its record, which would hide any fault in this copy.
  const { reports } = await verify(sources);
  const invalid = reports.find(({ verdict }) => verdict === 'INVALID');
  if (invalid) throw refuse(invalid.summary);

  const drop = await openDrop(
    sources.map((source) => new EvidenceFile(source, nodePlatform)),
    sealedContent,
  );
  const { own, carried, manifestsInMetadata } = await signedRecordsIn(drop);
  const [only, ...others] = own;
  if (!only) throw refuse('No whole seal was found in it.');
  // A document may show the same seal on several pages, so only different records are refused.
  if (others.some(({ record }) => !equalBytes(recordBytes(record), recordBytes(only.record)))) {
    throw refuse('It holds several seals. Name the folder or the picture of one.');
  }

  const manifests = await groupByHash(
    [...drop.candidates.filter(({ name }) => /manifest\.json$/i.test(name)), ...manifestsInMetadata],
    hashOrUndefined,
  );
  const line: Ancestor[] = [];
  // A set's loop also visits what is added during it.
  const reached = new Set([only]);
  for (const seal of reached) {
    const [file] = manifests.get(seal.record.run_manifest_sha256) ?? [];
    const json = file && (await readManifest(file));
    const parents = (json && parentsOf(json))?.map((id) => carried.find(({ record }) => record.seal_id === id));
    // Leave out a manifest that names a missing seal, because it would make the new run PARTIAL permanently.
    const isWhole = parents?.every((parent) => parent !== undefined);
    line.push({ ...seal, manifest: isWhole ? await file?.bytes() : undefined });
    if (isWhole) for (const parent of parents) reached.add(parent);
  }
  return line;
}

/** The other files to read with `path`: a record's signature, and for a file in `seal/`, the manifest and parents. */
function besideInBundle(path: string): string[] {
  const folder = dirname(resolve(path));
  const lineage =
    basename(folder) === 'seal' && /^seal\./.test(basename(path)) ? ['../run_manifest.json', 'parents'] : [];
  const signature = basename(path) === 'seal.json' ? [join(folder, 'seal.sig')] : [];
  return [...signature, ...lineage.map((name) => join(folder, name)).filter((each) => existsSync(each))];
}

/** The signed records in a drop. `carried` are ancestors, from a `parents` folder or a standalone seal's metadata. */
async function signedRecordsIn(
  drop: Drop,
): Promise<Record<'own' | 'carried', SignedRecord[]> & { manifestsInMetadata: EvidenceFile[] }> {
  const { seals } = await findSeals(drop, await readPictures(drop.candidates, drop.officeDocuments));
  const found: Record<'own' | 'carried', SignedRecord[]> = { own: [], carried: [] };
  for (const seal of seals) {
    const signature = (await copiesOf(seal)).map(({ content }) => orUndefined(content)?.signature).find(Boolean);
    if (seal.record && signature) found[seal.parentId ? 'carried' : 'own'].push({ record: seal.record, signature });
  }
  return { ...found, manifestsInMetadata: seals.flatMap(({ run }) => (run.isStandalone ? run.manifests : [])) };
}
