// Builds the wants for a file of bundles: one for each artifact named. Any one of those artifacts is enough.
import { orUndefined } from '../../errors.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { baseName, folderOf } from '../../intake/paths.ts';
import { mayBeOfKind } from '../../pairing/kinds.ts';
import { DIGESTS, type Want, newDelivery } from '../../pairing/want.ts';
import { type BundleOrError, bundlesIn } from './unwrap.ts';

/** One bundle of a file, with a want for each subject that has a digest. */
export interface Attestation {
  file: EvidenceFile;
  bundle: BundleOrError;
  wants: Want[];
}

const BUNDLE_ENDING =
  /^(.+?)\.(?:sigstore(?:\.json)?|bundle|(?:publish\.|slsa\.)?attestation|provenance|intoto\.jsonl|build\.slsa)$/i;
const NPM_PACKAGE = /^pkg:npm\/(?:(?:%40|@)([^/]+)\/)?([^/@]+)@([^?#]+)/;

export async function attestationsIn(file: EvidenceFile): Promise<Attestation[]> {
  const by = newDelivery([file]);
  const ownName = BUNDLE_ENDING.exec(file.name)?.[1];
  return (await file.memo(bundlesIn)).map((bundle) => {
    const wants = (orUndefined(bundle)?.subjects ?? []).flatMap(({ name, digest }): Want[] => {
      const names = [fileNameOf(name), ownName ?? ''].filter(Boolean);
      const isOfKind = (other: EvidenceFile): boolean => mayBeOfKind(names[0] ?? '', other);
      return digest
        ? [
            {
              by,
              role: 'artifact',
              names,
              digest: { of: DIGESTS[digest.hash], value: digest.value },
              isAlternative: true,
              isOfKind,
            },
          ]
        : [];
    });
    return { file, bundle, wants };
  });
}

/**
 * Finds the archives that a bundle in the same folder names. These are hashed without being unpacked: they may be huge,
 * and their entries do not matter to the check.
 */
export async function namedArchives(
  evidence: readonly EvidenceFile[],
  archives: readonly EvidenceFile[],
): Promise<EvidenceFile[]> {
  const attestations = (await Promise.all(evidence.map(attestationsIn))).flat();
  const paths = new Set(
    attestations.flatMap(({ file, wants }) =>
      wants.flatMap(({ names }) => names.map((name) => folderOf(file.path) + name)),
    ),
  );
  return archives.filter(({ path }) => paths.has(path));
}

/** `npm pack` saves `pkg:npm/%40a/b@1.0.0` as `a-b-1.0.0.tgz`. */
function fileNameOf(subject: string): string {
  const parts = NPM_PACKAGE.exec(subject)?.slice(1);
  return parts ? `${parts.filter(Boolean).join('-')}.tgz` : baseName(subject);
}
