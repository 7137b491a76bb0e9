// Guesses from a file's first bytes whether it holds Sigstore bundles. Parsing it later confirms this.
import { filterConcurrently } from '../../collections.ts';
import { asMalformed } from '../../errors.ts';
import { type EvidenceFile, MAX_SNIFFED_JSON_BYTES } from '../../intake/file.ts';

const MARKS = new RegExp(
  [
    'vnd\\.dev\\.sigstore\\.bundle',
    '"(?:verificationMaterial|dsseEnvelope|messageSignature|attestations|attestation_bundles|verification_material)"',
    '"(?:base64Signature|rekorBundle|payloadType)"',
    // When members are sorted, a long statement comes first. Its base64 starts with the encoding of {"_type".
    '"(?:payload|statement)"\\s*:\\s*"eyJfdHlwZSI',
  ].join('|'),
);
const USUAL_NAME = /\.(?:jsonl?|sigstore|bundle|slsa)$|attestation|provenance/i;

export function mayBeSigstore({ headText, size }: EvidenceFile): boolean {
  return size <= MAX_SNIFFED_JSON_BYTES && /^[{[]/.test(headText) && MARKS.test(headText);
}

/** Filters by `mayBeSigstore`, for files whose first bytes are not loaded yet. Only likely file names are read. */
export function findSigstoreFiles(files: readonly EvidenceFile[]): Promise<EvidenceFile[]> {
  const likely = files.filter(({ name }) => USUAL_NAME.test(name));
  return filterConcurrently(likely, async (file) => !(await file.loadHead().catch(asMalformed)) && mayBeSigstore(file));
}
