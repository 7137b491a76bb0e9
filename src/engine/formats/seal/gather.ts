// Groups a drop's records, signatures and pictures by the seal that they belong to.
import { groupBy } from '../../collections.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { folderOf } from '../../intake/paths.ts';
import { bundlesIn } from './bundles.ts';
import { canonicalJson } from './canonical-json.ts';
import { copiesOf, recordOf } from './copies.ts';
import { type Pictures, artworkSightings } from './pictures.ts';
import { type Seal, newSeal } from './seal.ts';
import type { Sighting } from './sightings/reading.ts';

const PARENT_FILE = /(?:^|\/)parents\/([0-9a-f-]{36})\.(?:svg|png)$/i;

export async function gatherSeals(files: readonly EvidenceFile[], pictures: Pictures): Promise<Seal[]> {
  const seals: Seal[] = [];
  for (const [folder, siblings] of groupBy(files, ({ path }) => folderOf(path))) {
    for (const bundle of await bundlesIn(folder, siblings, pictures)) seals.push(await withRecord(bundle));
  }

  const artwork = new Set(seals.flatMap((seal) => seal.artwork));
  const byIdentity = groupBy(seals, identityOf);
  for (const shown of files.flatMap((file) => (artwork.has(file) ? [] : sealsShownIn(file, pictures)))) {
    const seal = await withRecord(shown);
    const identity = identityOf(seal);
    const twins = byIdentity.get(identity) ?? [];
    const twin = twins.find((other) => seal.sightings.every((sighting) => mayJoin(other, sighting)));
    if (twin) {
      twin.sightings.push(...seal.sightings);
    } else {
      seals.push(seal);
      byIdentity.set(identity, [...twins, seal]);
    }
  }
  const byPath = seals.some(({ parentId }) => parentId) ? groupBy(files, ({ path }) => path.toLowerCase()) : undefined;
  for (const { parentId, sightings, run } of seals) {
    const path = parentId && sightings[0]?.file.path.toLowerCase().replace(/\.\w+$/, '.manifest.json');
    if (path) run.manifests = byPath?.get(path) ?? [];
  }
  return seals;
}

/** Returns one seal for each sighting in the file. */
function sealsShownIn(file: EvidenceFile, pictures: Pictures): Seal[] {
  const picture = pictures.get(file);
  const parentId = PARENT_FILE.exec(file.path)?.[1]?.toLowerCase();
  const sightings = parentId ? artworkSightings(file, picture) : (picture?.sightings ?? []);
  return sightings.map((sighting) => newSeal({ sightings: [sighting], parentId }));
}

async function withRecord(seal: Seal): Promise<Seal> {
  return { ...seal, record: recordOf(await copiesOf(seal)) };
}

/** The key by which seals are merged. A parent's picture and a seal with no readable record are never merged. */
function identityOf(seal: Seal): string | Seal {
  return seal.record && !seal.parentId ? canonicalJson(seal.record) : seal;
}

/**
 * Whether a sighting may join a seal's report. It gets its own verdict instead if its ring was read differently, or if
 * the same file shows the seal twice.
 */
function mayJoin({ sightings }: Seal, { file, reading }: Sighting): boolean {
  return sightings.every((other) => other.file !== file && other.reading.ring === reading.ring);
}
