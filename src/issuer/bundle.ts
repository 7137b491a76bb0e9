import { toBase64 } from '../engine/encoding/bytes.ts';
import { canonicalJson, canonicalObject } from '../engine/formats/seal/canonical-json.ts';
import type { SignedRecord } from '../engine/formats/seal/record.ts';
import { drawSeal } from './draw.ts';
import { instructions } from './instructions.ts';
import { INPUT_LIST } from './layout.ts';
import { type RunDescription, issuerPem } from './sign.ts';

/** The text files that sealing adds to a run's folder, by path. */
export function bundleFiles(
  run: Pick<RunDescription, 'inputs' | 'outputs'>,
  signed: SignedRecord,
  parents: readonly SignedRecord[] = [],
): Map<string, string> {
  return new Map([
    [INPUT_LIST, canonicalObject(run.inputs)],
    ['seal/output_hashes.json', canonicalObject(run.outputs)],
    ['seal/seal.json', canonicalJson(signed.record)],
    ['seal/seal.sig', `${toBase64(signed.signature)}\n`],
    ['seal/seal.svg', drawSeal(signed)],
    ['seal/public_key.pem', issuerPem(signed.record)],
    ['seal/VERIFY.md', instructions(signed.record)],
    ...parents.map(
      ({ record, signature }) => [`seal/parents/${record.seal_id}.svg`, drawSeal({ record, signature })] as const,
    ),
  ]);
}
