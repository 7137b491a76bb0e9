// File name conventions. Names are used only to pair files, and never make anything verify.
import { asMalformed } from '../../errors.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { isArchiveName } from '../../pairing/kinds.ts';

const SIGNATURE_ENDING = /\.(?:cose|csm|scitt|sig|cbor)(?:\.(?:txt|hex|b64|base64))?$/i;
const COSE_ENDING = /\.cose$/i;

/** Strips the signature extension from a name or path: `app.zip.cose` gives `app.zip`. */
export function signedName(name: string): string | undefined {
  return SIGNATURE_ENDING.test(name) ? name.replace(SIGNATURE_ENDING, '') : undefined;
}

export function isNamedCose({ name }: EvidenceFile): boolean {
  return COSE_ENDING.test(name);
}

/**
 * Finds the archives that have their own `.cose` file beside them. These are payloads and are not unpacked: they may be
 * huge, and their entries do not matter to the check.
 */
export async function signedArchives(files: readonly EvidenceFile[]): Promise<EvidenceFile[]> {
  const signed = new Set<string | undefined>();
  for (const file of files.filter(isNamedCose)) {
    const path = signedName(file.path) ?? '';
    if (isArchiveName(path) && !(await file.loadHead().catch(asMalformed))) signed.add(path);
  }
  return signed.size === 0 ? [] : files.filter(({ path }) => signed.has(path));
}
