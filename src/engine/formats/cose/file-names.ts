// What the name of a file suggests. Names pair files with one another; they never make anything verify.
import { asMalformed } from '../../errors.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { isArchiveName } from '../../pairing/kinds.ts';

const SIGNATURE_ENDING = /\.(?:cose|csm|scitt|sig|cbor)(?:\.(?:txt|hex|b64|base64))?$/i;
const COSE_ENDING = /\.cose$/i;

/** `app.zip` for `app.zip.cose`, of a name or of a whole path. */
export function signedName(name: string): string | undefined {
  return SIGNATURE_ENDING.test(name) ? name.replace(SIGNATURE_ENDING, '') : undefined;
}

export function isNamedCose({ name }: EvidenceFile): boolean {
  return COSE_ENDING.test(name);
}

/** An archive that lies beside its own `.cose` file is a payload: it may be huge, and what it holds is not at issue. */
export async function signedArchives(files: readonly EvidenceFile[]): Promise<EvidenceFile[]> {
  const signed = new Set<string | undefined>();
  for (const file of files.filter(isNamedCose)) {
    const path = signedName(file.path) ?? '';
    if (isArchiveName(path) && !(await file.loadHead().catch(asMalformed))) signed.add(path);
  }
  return signed.size === 0 ? [] : files.filter(({ path }) => signed.has(path));
}
