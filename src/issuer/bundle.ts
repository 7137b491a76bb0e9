import { spkiOf } from '../engine/crypto/public-key.ts';
import { toBase64 } from '../engine/encoding/bytes.ts';
import { writePem } from '../engine/encoding/pem.ts';
import { canonicalJson } from '../engine/formats/seal/canonical-json.ts';
import { type SignedRecord, fieldBytes } from '../engine/formats/seal/record.ts';
import { drawSeal } from './draw.ts';
import type { RunDescription } from './sign.ts';

/** The text files that sealing adds to a run's folder, by path. */
export function bundleFiles(
  run: Pick<RunDescription, 'inputs' | 'outputs'>,
  signed: SignedRecord,
): Map<string, string> {
  const key = spkiOf({ type: 'Ed25519', bytes: fieldBytes(signed.record.public_key) });
  return new Map([
    ['inputs/input_hashes.json', canonicalJson(Object.fromEntries(run.inputs))],
    ['seal/output_hashes.json', canonicalJson(Object.fromEntries(run.outputs))],
    ['seal/seal.json', canonicalJson(signed.record)],
    ['seal/seal.sig', `${toBase64(signed.signature)}\n`],
    ['seal/seal.svg', drawSeal(signed)],
    ['seal/public_key.pem', writePem('PUBLIC KEY', key)],
  ]);
}
