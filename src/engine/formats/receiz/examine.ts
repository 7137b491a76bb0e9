import { mapConcurrently } from '../../collections.ts';
import { MalformedError } from '../../errors.ts';
import type { Examination, Finding } from '../../finding/finding.ts';
import type { Drop } from '../../intake/drop.ts';
import { EvidenceFile } from '../../intake/file.ts';
import { inFile } from '../../limits.ts';
import type { Layout } from '../../pairing/layout.ts';
import type { Pairs } from '../../pairing/pairs.ts';
import type { Want } from '../../pairing/want.ts';
import type { Omission } from '../../report/result.ts';
import type { Context, Recognised } from '../format.ts';
import { endsWith } from './carriers/carrier.ts';
import { readTrailer } from './carriers/trailer.ts';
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

/** `files` are the files that passed `maybeSealed`. */
export async function recogniseReceiz(files: EvidenceFile[], drop: Drop, context: Context): Promise<Recognised> {
  const sealed = await mapConcurrently(files, async (file) => {
    // If the file is an opened archive, a trailer that is not at its very end belongs to one of its entries.
    if (drop.opened.has(file) && !endsWith(await file.tail(), TRAILER_END)) return [];
    const inspection = await inFile(file.path, () => inspect(file));
    if (!inspection) return [];
    const manifest = inspection instanceof MalformedError ? undefined : await readManifest(file, inspection);
    return [{ file, inspection, manifest }];
  });
  const manifests = sealed.flat().flatMap(({ manifest }): Manifest | [] => manifest ?? []);

  const packages = gatherPackages(manifests, drop);

  async function check(pairs: Pairs): Promise<Examination> {
    const findings: Finding[] = [];
    for (const pack of packages) findings.push(await checkPackage(pack, pairs, context));
    const packaged = new Set(findings.flatMap((finding) => [...finding.files, ...finding.covered]));
    for (const { file, inspection, manifest } of sealed.flat()) {
      if (packaged.has(file)) continue;
      const finding = await checkFile(file, inspection, context);
      findings.push(manifest ? { ...finding, notChecked: [LIST_UNUSED, ...finding.notChecked] } : finding);
    }
    return { findings };
  }

  function wants(layout: Layout): Want[] {
    const all = packages.flatMap(({ listed }) => listed);
    layout.markListed(all.flatMap(({ place }) => place ?? []));
    return all;
  }
  return { evidence: sealed.flat().map(({ file }) => file), wants, check };
}

/**
 * Returns the file without its Receiz trailer, so that another format can read it as a token or a log. The removed
 * bytes are checked in the file's Receiz report.
 */
export async function withoutTrailer(file: EvidenceFile): Promise<EvidenceFile | undefined> {
  return (await inFile(file.path, () => inspect(file))) && file.memo(beforeTrailer);
}

async function beforeTrailer(file: EvidenceFile): Promise<EvidenceFile | undefined> {
  const trailer = await readTrailer(file);
  // Refuse if there is content outside the trailer. The file's Receiz report may be about a different seal, and would
  // then pass without flagging what follows this one.
  if (!trailer || trailer.outside) return undefined;
  const { size } = trailer.basis;
  // Make it an entry of `file` with an empty name, so that it has the same path and is accounted for with `file`.
  const content = new EvidenceFile({ path: '', size, stream: file.stream.bind(file) }, file.platform, file);
  await content.loadHead();
  return content;
}
