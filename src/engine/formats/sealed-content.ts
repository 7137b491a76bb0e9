// A Receiz trailer is appended to the file that it seals, and would spoil a token or a log for whoever reads it next.
import { mapConcurrently } from '../collections.ts';
import { asMalformed, orUndefined } from '../errors.ts';
import { EvidenceFile } from '../intake/file.ts';
import { lazy } from '../lazy.ts';
import type { Ledger } from './ledger.ts';

/**
 * The same files, each without its trailer. Only a file that has a Receiz report loses one, so the bytes that are left
 * out are always judged there.
 */
export async function withoutTrailers(files: readonly EvidenceFile[], earlier: Ledger): Promise<EvidenceFile[]> {
  const reports = earlier.findings.filter(({ format }) => format === 'receiz');
  if (reports.length === 0) return [...files];
  const sealed = new Set(reports.flatMap((report) => [...report.files, ...report.covered]));
  return mapConcurrently(files, async (file) => {
    const content = sealed.has(file) ? await file.memo(beforeTrailer).catch(asMalformed) : undefined;
    return orUndefined(content) ?? file;
  });
}

async function beforeTrailer(file: EvidenceFile): Promise<EvidenceFile | undefined> {
  const { readTrailer } = await lazy(import('./receiz/carriers/trailer.ts'));
  const trailer = await readTrailer(file);
  // The file's report may be on another seal, which would pass whatever follows this one.
  if (!trailer || trailer.outside) return undefined;
  const { size } = trailer.basis;
  // As a nameless entry of its file, it has that file's path and is accounted for with it.
  const content = new EvidenceFile({ path: '', size, stream: file.stream.bind(file) }, file.platform, file);
  await content.loadHead();
  return content;
}
