// The ring channel: the seal's id with Reed-Solomon parity, masked so that every ring looks evenly filled.
import { sha256 } from '../../crypto/hash.ts';
import { decodeWithErasures, encodeReedSolomon } from '../../encoding/reed-solomon.ts';
import { fieldBytes, toUuid } from './record.ts';

const PARITY_BYTES = 16;
const MASK = sha256('SEAL1-ring');

function masked(bytes: Uint8Array): Uint8Array {
  return bytes.map((byte, index) => byte ^ (MASK[index] ?? 0));
}

export function encodeRing(sealId: string): Uint8Array {
  return masked(encodeReedSolomon(fieldBytes(sealId), PARITY_BYTES));
}

/**
 * Decodes the ring's 32 bytes to a seal id. Corrects up to 8 wrong bytes, or a few more if `doubts` gives the indexes
 * of unreliable ones. It is deliberately not told which id to expect.
 */
export function decodeRing(bytes: Uint8Array, doubts: readonly number[] = []): string | undefined {
  const id = decodeWithErasures(masked(bytes), PARITY_BYTES, doubts);
  return id && toUuid(id);
}
