import type { EvidenceFile } from '../../intake/file.ts';
import { type Delivery, newDelivery } from '../../pairing/want.ts';
import type { SealRecord, SignedRecord } from './record.ts';
import { type Run, describingFiles, emptyRun } from './run.ts';
import type { Sighting } from './sightings/reading.ts';

/** Everything in a drop that belongs to one seal. Nothing in it has been checked. */
export interface Seal {
  /** The bundle's folder. Undefined for a seal that is only seen in pictures. */
  root?: string;
  /** The first copy of the record that can be read. */
  record?: SealRecord | undefined;
  /** Another issuer's seal, whose record has no profile. */
  foreign: boolean;
  /** The id in the file name, if the seal came as `parents/<id>.svg`. It is then reported with its child. */
  parentId?: string | undefined;
  /** Set for an ancestor that came in a descendant's SVG metadata, and so has no picture. */
  carried?: { in: EvidenceFile; copy: SignedRecord };
  recordFiles: EvidenceFile[];
  signatureFiles: EvidenceFile[];
  /** The bundle's own pictures. */
  artwork: EvidenceFile[];
  /** The issuer's key and instructions, which are not signed. */
  companions: EvidenceFile[];
  sightings: Sighting[];
  run: Run;
}

export function newSeal(parts: Partial<Seal>): Seal {
  const files = { recordFiles: [], signatureFiles: [], artwork: [], companions: [], sightings: [] };
  return { foreign: false, ...files, run: emptyRun(parts.root ?? ''), ...parts };
}

/** The files that hold the seal itself: its record, its signature and the pictures that show it. */
export function evidenceFiles({ recordFiles, signatureFiles, artwork, sightings }: Seal): EvidenceFile[] {
  return [...recordFiles, ...signatureFiles, ...artwork, ...sightings.map(({ file }) => file)];
}

/** `evidenceFiles` plus the companions, manifests, hash lists and pre-seals. Excludes the run's inputs and outputs. */
export function sealFiles(seal: Seal): EvidenceFile[] {
  return [...evidenceFiles(seal), ...seal.companions, ...describingFiles(seal.run)];
}

export function deliveryOf(seal: Seal): Delivery {
  return newDelivery(evidenceFiles(seal), true, sealFiles(seal));
}
