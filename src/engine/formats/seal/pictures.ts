// Reads every picture and document in a drop for seals.
import { mapConcurrently } from '../../collections.ts';
import { MalformedError } from '../../errors.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { readOfficeDocument, readPicture } from './sightings/index.ts';
import { EMPTY_READING, type Sighting } from './sightings/reading.ts';
import type { Shown } from './sightings/shown.ts';

/** Holds only the files that are pictures or documents. */
export type Pictures = ReadonlyMap<EvidenceFile, Shown>;

export async function readPictures(
  files: readonly EvidenceFile[],
  officeDocuments: ReadonlySet<EvidenceFile>,
): Promise<Pictures> {
  const read = (file: EvidenceFile): Promise<Shown | undefined> =>
    file.memo(officeDocuments.has(file) ? readOfficeDocument : readPicture);
  // Two at a time: one is decoded while the other is read, and large photos do not pile up in memory.
  const shown = await mapConcurrently(files, read, 2);
  return new Map(files.flatMap((file, index) => (shown[index] ? [[file, shown[index]]] : [])));
}

/**
 * Returns the sightings in a file that is named as a seal's artwork. Such a file must show a seal, so if none is found,
 * this returns an empty sighting that fails the checks.
 */
export function artworkSightings(file: EvidenceFile, picture: Shown | undefined): Sighting[] {
  if (picture?.refusal) throw picture.refusal;
  if (picture?.sightings.length) return picture.sightings.map((sighting) => ({ ...sighting, exact: true }));
  const problem = picture
    ? picture.problem
    : new MalformedError(file.size === 0 ? 'it is empty' : 'it is not a picture');
  return [{ file, reading: EMPTY_READING, exact: true, ...(problem && { problem }) }];
}
