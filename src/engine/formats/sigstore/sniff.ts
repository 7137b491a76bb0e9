// Tells from a file's first bytes that it may hold Sigstore bundles. Reading it decides.
import { filterConcurrently } from '../../collections.ts';
import { asMalformed } from '../../errors.ts';
import { type EvidenceFile, MAX_SNIFFED_JSON_BYTES } from '../../intake/file.ts';

const MARKS = new RegExp(
  [
    'vnd\\.dev\\.sigstore\\.bundle',
    '"(?:verificationMaterial|dsseEnvelope|messageSignature|attestations|attestation_bundles|verification_material)"',
    '"(?:base64Signature|rekorBundle|payloadType)"',
    // Sorted members put a long statement first: in base64, it starts with {"_type".
    '"(?:payload|statement)"\\s*:\\s*"eyJfdHlwZSI',
  ].join('|'),
);
const USUAL_NAME = /\.(?:jsonl?|sigstore|bundle|slsa)$|attestation|provenance/i;

export function mayBeSigstore({ headText, size }: EvidenceFile): boolean {
  return size <= MAX_SNIFFED_JSON_BYTES && /^[{[]/.test(headText) && MARKS.test(headText);
}

/** For files whose first bytes are not loaded yet. */
export function sniffedAmong(files: readonly EvidenceFile[]): Promise<EvidenceFile[]> {
  const likely = files.filter(({ name }) => USUAL_NAME.test(name));
  return filterConcurrently(likely, async (file) => !(await file.loadHead().catch(asMalformed)) && mayBeSigstore(file));
}
