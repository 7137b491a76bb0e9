import { MalformedError, asMalformed } from '../../../errors.ts';
import { placementsIn } from '../../../imaging/documents/office.ts';
import type { Reader } from '../../../imaging/documents/reader.ts';
import { openArchive } from '../../../intake/archive.ts';
import { partsOf } from '../../../intake/document-kind.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import { UNOPENED_PICTURE, damagedPicture, readEmbedded, readPlaces } from './read-places.ts';
import type { Shown } from './shown.ts';

export async function readOffice(reader: Reader): Promise<Shown> {
  const { file } = reader;
  await file.loadHead();
  const readPart = async (part: EvidenceFile): Promise<Shown> => {
    const bytes = await part.bytes().catch(asMalformed);
    if (bytes instanceof MalformedError) return damagedPicture(file);
    return (await readEmbedded(bytes, reader)) ?? UNOPENED_PICTURE;
  };
  const placements = await placementsIn(partsOf(file, await file.memo(openArchive)));
  const places = placements.map(({ forms, page }) => ({
    page,
    forms: forms.map((part) => async () => (part ? part.memo(readPart) : UNOPENED_PICTURE)),
  }));
  return readPlaces(places, file);
}
