// Finds the seals that one folder holds as files: a record, with the signature and the pictures that share its name.
import { groupBy } from '../../collections.ts';
import { isJsonObject } from '../../encoding/json.ts';
import { MalformedError, asMalformed, attempt, orUndefined } from '../../errors.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { enforce } from '../../limits.ts';
import { isSignedBy } from './copies.ts';
import { type Pictures, artworkSightings } from './pictures.ts';
import { hasSealedFields, parseRecord, parseSignature } from './record.ts';
import { type Seal, newSeal } from './seal.ts';

const SEAL_FOLDER = /(?<=^|\/)seal\/$/i;
const COMPANION = /^(?:public_key\.pem|verify\.md)$/i;
const MAX_RECORD_BYTES = 1024 * 1024;
const MAX_SIGNATURE_BYTES = 1024;

/** The files in the folder that have this name in any letter case. */
type FilesByName = (lowerCaseName: string) => EvidenceFile[];

/** `files` are those that lie directly in `folder`. */
export async function bundlesIn(folder: string, files: EvidenceFile[], pictures: Pictures): Promise<Seal[]> {
  const byName = groupBy(files, ({ name }) => name.toLowerCase());
  const named: FilesByName = (name) => byName.get(name) ?? [];
  const inSealFolder = SEAL_FOLDER.test(folder);
  const byStem = groupBy(await recordsAmong(files, named, inSealFolder), stemOf);
  // Treat the pictures in a `seal/` folder as a bundle's artwork, even if the record is missing.
  if (inSealFolder && byStem.size === 0) byStem.set('seal', []);
  if (byStem.size === 0) return [];

  const isOnlyRecord = byStem.size === 1;
  const root = folder.replace(SEAL_FOLDER, '');
  const companions = files.filter(({ name }) => COMPANION.test(name));
  const findSignature = signatureFinder(files);
  const bundles: Seal[] = [];
  for (const [stem, recordFiles] of byStem) {
    // seal.svg and seal.png still belong to the bundle if its record was renamed.
    const stems = new Set(inSealFolder && isOnlyRecord ? [stem, 'seal'] : [stem]);
    const artwork = [...stems].flatMap((name) => [...named(`${name}.svg`), ...named(`${name}.png`)]);
    const sightings = artwork.flatMap((file) => artworkSightings(file, pictures.get(file)));
    const showsSeal = artwork.some((file) => pictures.get(file)?.sightings.length);
    const [record] = recordFiles;
    if (!record && !showsSeal) continue;

    let signatureFiles = named(`${stem}.sig`);
    if (signatureFiles.length === 0 && isOnlyRecord) signatureFiles = named('seal.sig');
    if (signatureFiles.length === 0 && record) signatureFiles = await findSignature(record);
    const foreign = !showsSeal && (await isForeign(recordFiles));
    bundles.push(
      newSeal({ root, foreign, recordFiles, signatureFiles, artwork, companions, sightings: foreign ? [] : sightings }),
    );
  }
  return bundles;
}

async function recordsAmong(files: EvidenceFile[], named: FilesByName, inSealFolder: boolean): Promise<EvidenceFile[]> {
  const usual = named('seal.json');
  // In a `seal/` folder or beside seal.sig, treat seal.json as a record however broken it is.
  const isExpected = inSealFolder || named('seal.sig').length > 0;
  const records: EvidenceFile[] = [];
  for (const file of files) {
    const isUsual = usual.includes(file);
    if (isUsual && isExpected) {
      records.push(file);
    } else if (file.size <= MAX_RECORD_BYTES && file.headText.startsWith('{')) {
      // Beside seal.json, another file with the sealed fields counts as a record only if it has its own .sig.
      const mayBeRecord = isUsual || usual.length === 0 || named(`${stemOf(file)}.sig`).length > 0;
      if (mayBeRecord && (await looksLikeRecord(file))) records.push(file);
    }
  }
  return records;
}

function stemOf({ name }: EvidenceFile): string {
  return name.toLowerCase().replace(/\.[^.]*$/, '');
}

async function looksLikeRecord(file: EvidenceFile): Promise<boolean> {
  const json = await file.json();
  // Recognise a truncated record by its start: in canonical JSON, `barcode_digest` is the first member.
  if (json === undefined) return /^\{\s*"barcode_digest"/.test(file.headText);
  return hasSealedFields(json) || (isJsonObject(json) && json.profile === 'seal1' && 'seal_id' in json);
}

async function isForeign([record, second]: EvidenceFile[]): Promise<boolean> {
  const json = second ? undefined : await record?.json();
  return isJsonObject(json) && hasSealedFields(json) && !('profile' in json);
}

/** Finds a record's signature that was saved under another name. Only a signature that verifies is accepted. */
function signatureFinder(files: EvidenceFile[]): (record: EvidenceFile) => Promise<EvidenceFile[]> {
  let signatures: Map<EvidenceFile, Uint8Array> | undefined;
  let tried = 0;
  return async (recordFile) => {
    const record = await recordFile.bytes().then(parseRecord).catch(asMalformed);
    if (record instanceof MalformedError) return [];
    for (const [file, signature] of (signatures ??= signaturesAmong(files))) {
      enforce('pairings', ++tried, recordFile.path);
      if (await isSignedBy(record, signature)) return [file];
    }
    return [];
  };
}

function signaturesAmong(files: EvidenceFile[]): Map<EvidenceFile, Uint8Array> {
  const signatures = new Map<EvidenceFile, Uint8Array>();
  for (const file of files.filter(({ size }) => size <= MAX_SIGNATURE_BYTES)) {
    const signature = orUndefined(attempt(() => parseSignature(file.head)));
    if (signature) signatures.set(file, signature);
  }
  return signatures;
}
