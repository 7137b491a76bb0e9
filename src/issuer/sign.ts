import { fingerprintOf, spkiOf } from '../engine/crypto/public-key.ts';
import { toHex } from '../engine/encoding/bytes.ts';
import { writePem } from '../engine/encoding/pem.ts';
import { toIsoSeconds } from '../engine/encoding/time.ts';
import { type HashList, hashOfList } from '../engine/formats/seal/hash-list.ts';
import {
  type SealRecord,
  type SignedRecord,
  barcodeDigest,
  fieldBytes,
  recordBytes,
  toRecord,
} from '../engine/formats/seal/record.ts';

/** An Ed25519 key, whose private half stays with the caller. */
export interface SigningKey {
  publicKey: Uint8Array;
  sign(message: Uint8Array): Promise<Uint8Array>;
}

/** What a seal states about a run. */
export interface RunDescription {
  sealId: string;
  runId: string;
  issuedAt: Date;
  inputs: HashList;
  outputs: HashList;
  /** SHA-256 of the manifest file, in hex. */
  manifestHash: string;
}

/** Throws a `MalformedError` where the description does not fit the format. */
export async function signRun(run: RunDescription, key: SigningKey): Promise<SignedRecord> {
  const sealed = {
    seal_id: run.sealId,
    inputs_sha256: hashOfList(run.inputs),
    outputs_sha256: hashOfList(run.outputs),
    run_manifest_sha256: run.manifestHash,
  };
  const record = toRecord({
    profile: 'seal1',
    ...sealed,
    run_id: run.runId,
    issued_at: toIsoSeconds(run.issuedAt),
    public_key: toHex(key.publicKey),
    barcode_digest: barcodeDigest(sealed),
  });
  return { record, signature: await key.sign(recordBytes(record)) };
}

export function issuerFingerprint({ public_key }: SealRecord): string {
  return fingerprintOf({ type: 'Ed25519', bytes: fieldBytes(public_key) });
}

export function issuerPem({ public_key }: SealRecord): string {
  return writePem('PUBLIC KEY', spkiOf({ type: 'Ed25519', bytes: fieldBytes(public_key) }));
}
