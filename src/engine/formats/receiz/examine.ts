import { mapConcurrently } from '../../collections.ts';
import { MalformedError } from '../../errors.ts';
import type { Drop } from '../../intake/drop.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { inFile } from '../../limits.ts';
import type { Omission } from '../../report/result.ts';
import type { Context, Finding } from '../format.ts';
import { endsWith } from './carriers/carrier.ts';
import { checkFile } from './check-file.ts';
import { inspect } from './inspect.ts';
import { TRAILER_END } from './marks.ts';
import { checkPackage } from './packages/check-package.ts';
import { gatherPackages } from './packages/gather.ts';
import { type Manifest, readManifest } from './packages/manifest.ts';

const LIST_UNUSED: Omission = {
  code: 'receiz.list',
  message: 'This is a package’s list of files. The files that it lists were not compared with it.',
};

/** `files` are those that show a trace of a seal. */
export async function examineReceiz(files: EvidenceFile[], drop: Drop, { trust }: Context): Promise<Finding[]> {
  const sealed = await mapConcurrently(files, async (file) => {
    // In an archive that opens, a trailer before the end belongs to one of its entries.
    if (drop.opened.has(file) && !endsWith(await file.tail(), TRAILER_END)) return [];
    const inspection = await inFile(file.path, () => inspect(file));
    if (!inspection) return [];
    const manifest = inspection instanceof MalformedError ? undefined : await readManifest(file, inspection);
    return [{ file, inspection, manifest }];
  });
  const manifests = sealed.flat().flatMap(({ manifest }): Manifest | [] => manifest ?? []);

  const findings: Finding[] = [];
  for (const pack of gatherPackages(manifests, drop)) findings.push(await checkPackage(pack, trust));
  const packaged = new Set(findings.flatMap((finding) => [...finding.files, ...finding.covered]));
  for (const { file, inspection, manifest } of sealed.flat()) {
    if (packaged.has(file)) continue;
    const finding = await checkFile(file, inspection, trust);
    findings.push(manifest ? { ...finding, notChecked: [LIST_UNUSED, ...finding.notChecked] } : finding);
  }
  return findings;
}
