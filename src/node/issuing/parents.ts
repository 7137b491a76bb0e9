import { basename, dirname, join } from 'node:path';
import { equalBytes } from '../../engine/encoding/bytes.ts';
import { orUndefined } from '../../engine/errors.ts';
import { bundleContent } from '../../engine/formats/seal/content.ts';
import { copiesOf } from '../../engine/formats/seal/copies.ts';
import { readPictures } from '../../engine/formats/seal/pictures.ts';
import { type SignedRecord, recordBytes } from '../../engine/formats/seal/record.ts';
import { sortDrop } from '../../engine/formats/seal/sort-drop.ts';
import { openDrop } from '../../engine/intake/drop.ts';
import { EvidenceFile } from '../../engine/intake/file.ts';
import type { ByteSource } from '../../engine/intake/source.ts';
import { verify } from '../library.ts';
import { nodePlatform } from '../platform.ts';
import { sourcesFor } from '../sources.ts';
import { SealingError } from './errors.ts';

/** The seals at these paths, each once. A path is a sealed run's folder or archive, or a seal's picture or record. */
export async function readParents(paths: readonly string[]): Promise<SignedRecord[]> {
  const byId = new Map<string, SignedRecord>();
  for (const path of paths) {
    const parent = await readParent(path);
    byId.set(parent.record.seal_id, parent);
  }
  return [...byId.values()];
}

async function readParent(path: string): Promise<SignedRecord> {
  const refuse = (reason: string): SealingError =>
    new SealingError('bad-parent', `${path} cannot be a parent. ${reason}`);
  const isRecord = basename(path) === 'seal.json';
  const sources = await sourcesFor(isRecord ? [path, join(dirname(path), 'seal.sig')] : [path]);

  // The parent is drawn afresh from its record, which would hide whatever is wrong with this copy of it.
  const { reports } = await verify(sources);
  const invalid = reports.find(({ verdict }) => verdict === 'INVALID');
  if (invalid) throw refuse(invalid.summary);

  const [only, ...others] = await signedRecordsIn(sources);
  if (!only) throw refuse('No whole seal was found in it.');
  // A report may well show one seal on several pages.
  if (others.some(({ record }) => !equalBytes(recordBytes(record), recordBytes(only.record)))) {
    throw refuse('It holds several seals. Name the folder or the picture of one.');
  }
  return only;
}

async function signedRecordsIn(sources: readonly ByteSource[]): Promise<SignedRecord[]> {
  const files = sources.map((source) => new EvidenceFile(source, nodePlatform));
  const drop = await openDrop(files, bundleContent);
  const { seals } = await sortDrop(drop, await readPictures(drop.candidates, drop.officeDocuments));
  const found: SignedRecord[] = [];
  for (const seal of seals) {
    const signature = (await copiesOf(seal)).map(({ content }) => orUndefined(content)?.signature).find(Boolean);
    if (seal.record && signature && !seal.parentId) found.push({ record: seal.record, signature });
  }
  return found;
}
