// Sorts a drop's files into seals: which record, signature and pictures are copies of one and the same.
import { groupBy, mapConcurrently } from '../../collections.ts';
import { isJsonObject } from '../../encoding/json.ts';
import { MalformedError } from '../../errors.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { folderOf } from '../../intake/paths.ts';
import { copiesOf, recordOf, signatureFor } from './copies.ts';
import { readOfficeDocument, readPicture } from './picture/index.ts';
import { NOTHING_READ, type Sighting } from './picture/reading.ts';
import type { Shown } from './picture/shown.ts';
import { hasSealedFields } from './record.ts';
import { type Seal, newSeal } from './seal.ts';

export type Pictures = ReadonlyMap<EvidenceFile, Shown>;

const SEAL_FOLDER = /(?<=^|\/)seal\/$/i;
const PARENT_FILE = /(?<=^|\/)parents\/[0-9a-f-]{36}\.(?:svg|png)$/i;
const COMPANION = /^(?:public_key\.pem|verify\.md)$/i;
const MOST_RECORD_BYTES = 1024 * 1024;

export async function readPictures(
  files: readonly EvidenceFile[],
  office?: ReadonlySet<EvidenceFile>,
): Promise<Pictures> {
  // Two at a time: one is decoded while the other is read, and large photos do not pile up in memory.
  const pictures = await mapConcurrently(
    files,
    (file) => file.memo(office?.has(file) ? readOfficeDocument : readPicture),
    2,
  );
  return new Map(files.flatMap((file, index) => (pictures[index] ? [[file, pictures[index]]] : [])));
}

export async function gatherSeals(files: readonly EvidenceFile[], pictures: Pictures): Promise<Seal[]> {
  const seals: Seal[] = [];
  for (const [folder, siblings] of groupBy(files, ({ path }) => folderOf(path))) {
    for (const bundle of await bundlesIn(folder, siblings, pictures)) seals.push(await identified(bundle));
  }
  const bound = new Set(seals.flatMap(({ artwork }) => artwork));
  const byIdentity = groupBy(seals, identityOf);
  for (const file of files) {
    if (bound.has(file)) continue;
    const picture = pictures.get(file);
    const isParent = PARENT_FILE.test(file.path);
    for (const sighting of isParent ? artworkSightings(file, picture) : (picture?.sightings ?? [])) {
      const seal = await identified(newSeal({ sightings: [sighting], isParent }));
      const identity = identityOf(seal);
      const same = byIdentity.get(identity)?.find((other) => mayJoin(other, sighting));
      if (same) {
        same.sightings.push(sighting);
      } else {
        seals.push(seal);
        byIdentity.set(identity, [...(byIdentity.get(identity) ?? []), seal]);
      }
    }
  }
  return seals;
}

async function identified(seal: Seal): Promise<Seal> {
  return { ...seal, record: recordOf(await copiesOf(seal)) };
}

/** A parent's picture and a seal with no readable record stay on their own. */
function identityOf(seal: Seal): string | Seal {
  return seal.record && !seal.isParent ? JSON.stringify(Object.entries(seal.record).sort()) : seal;
}

/**
 * A picture of a seal joins that seal's report, unless its ring tells another story or the same file shows the seal
 * twice: then each has a verdict of its own.
 */
function mayJoin({ sightings }: Seal, { file, reading }: Sighting): boolean {
  return sightings.every((other) => other.file !== file && other.reading.ring === reading.ring);
}

/** A record with the files of its name (`seal.json`, `.sig`, `.svg`, `.png`), or the artwork in a `seal/` folder. */
async function bundlesIn(folder: string, siblings: EvidenceFile[], pictures: Pictures): Promise<Seal[]> {
  const byName = groupBy(siblings, ({ name }) => name.toLowerCase());
  const named = (name: string): EvidenceFile[] => byName.get(name) ?? [];
  const inSealFolder = SEAL_FOLDER.test(folder);
  const expectsRecord = inSealFolder || named('seal.sig').length > 0;

  const records: EvidenceFile[] = [];
  for (const file of siblings) {
    const byItsName = named('seal.json').includes(file);
    const beside = named('seal.json').length > 0 && !byItsName && named(`${stemOf(file)}.sig`).length === 0;
    if ((byItsName && expectsRecord) || (!beside && (await looksLikeRecord(file)))) records.push(file);
  }
  const byStem = groupBy(records, stemOf);
  if (inSealFolder && byStem.size === 0) byStem.set('seal', []);

  const bundles: Seal[] = [];
  for (const [stem, recordFiles] of byStem) {
    // Renaming the record does not set a bundle's pictures loose.
    const stems = new Set(inSealFolder && byStem.size === 1 ? [stem, 'seal'] : [stem]);
    const artwork = [...stems].flatMap((name) => [...named(`${name}.svg`), ...named(`${name}.png`)]);
    const sightings = artwork.flatMap((file) => artworkSightings(file, pictures.get(file)));
    const showsSeal = artwork.some((file) => pictures.get(file)?.sightings.length);
    if (recordFiles.length === 0 && !showsSeal) continue;
    const [first] = recordFiles;
    let signatureFiles = named(`${stem}.sig`);
    if (first && signatureFiles.length === 0) signatureFiles = byStem.size === 1 ? named('seal.sig') : [];
    if (first && signatureFiles.length === 0) signatureFiles = await signatureFor(first, siblings);
    const foreign = !showsSeal && recordFiles.length === 1 && !!first && (await isForeignRecord(first));
    const companions = siblings.filter(({ name }) => COMPANION.test(name));
    const root = folder.replace(SEAL_FOLDER, '');
    bundles.push(
      newSeal({ root, foreign, recordFiles, signatureFiles, artwork, companions, sightings: foreign ? [] : sightings }),
    );
  }
  return bundles;
}

/** A file that stands where a seal's artwork belongs must show one. */
function artworkSightings(file: EvidenceFile, picture: Shown | undefined): Sighting[] {
  if (picture?.refusal) throw picture.refusal;
  if (picture?.sightings.length) return picture.sightings.map((sighting) => ({ ...sighting, exact: true }));
  const problem = picture
    ? picture.problem
    : new MalformedError(file.size === 0 ? 'it is empty' : 'it is not a picture');
  return [{ file, reading: NOTHING_READ, exact: true, ...(problem && { problem }) }];
}

function stemOf({ name }: EvidenceFile): string {
  return name.toLowerCase().replace(/\.[^.]*$/, '');
}

async function looksLikeRecord(file: EvidenceFile): Promise<boolean> {
  if (file.size > MOST_RECORD_BYTES) return false;
  const json = await file.json();
  // A record that was cut off still starts as a canonical one does.
  if (json === undefined) return /^\{\s*"barcode_digest"/.test(file.headText);
  return hasSealedFields(json) || (isJsonObject(json) && json.profile === 'seal1' && 'seal_id' in json);
}

async function isForeignRecord(file: EvidenceFile): Promise<boolean> {
  const json = await file.json();
  return isJsonObject(json) && hasSealedFields(json) && !('profile' in json);
}
