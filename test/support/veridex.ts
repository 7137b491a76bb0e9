// Objects in the shapes of VeridexCore's API page. The vendor publishes no hash rule, so the hashes here are made up,
// over an RFC 9162 tree: they are not what the service would give.
import { fillerEntries, inclusionPath, treeRoot } from './merkle.ts';
import { sha256 } from './seals.ts';

const hex = (bytes: Uint8Array) => Buffer.from(bytes).toString('hex');
const timestamp = '2026-03-01T10:00:00+00:00';

/** An attest response, its package, and the answer to `GET /log/root` for the same log. */
export function makeVeridex({ input = 'What is 6 times 7?', output = '42', index = 2, size = 5 } = {}) {
  const digest = sha256(`${input}\n${output}`);
  const entries = fillerEntries(size).with(index, Buffer.from(digest, 'hex'));
  const [root, path] = [hex(treeRoot(entries)), inclusionPath(entries, index).map(hex)];
  const hashes = { input_hash: sha256(input), output_hash: sha256(output) };
  const receipt = { receipt_id: digest, trace_id: 'trace-1', ...hashes, timestamp, mode: 'TRANSITIONAL' };
  const attestation = {
    receipt_digest: digest,
    log_index: index,
    log_size: size,
    merkle_root: root,
    inclusion_proof_path: path,
    verified: true,
    failure_reason: null,
  };
  const response = {
    receipt,
    attestation,
    log_entry: { index, entry_hash: sha256(digest), prev_hash: index === 0 ? '0'.repeat(64) : sha256('before') },
    merkle_root: root,
    inclusion_proof: { leaf_index: index, leaf_count: size, path },
    verify_url: 'https://log.example/verify',
  };
  return {
    response,
    packaged: { format_version: '1.0', package: { receipt, attestation } },
    logRoot: { root, log_size: size, timestamp },
  };
}

/** The lines of an audit export, without their line endings. */
export function makeAuditLines(events: number) {
  return Array.from({ length: events }, (_, idx) =>
    JSON.stringify({
      idx,
      timestamp,
      event_type: 'attest',
      route: '/attest',
      outcome: 'réussi',
      prev_hash: sha256(`event ${idx - 1}`),
      event_hash: sha256(`event ${idx}`),
    }),
  );
}
