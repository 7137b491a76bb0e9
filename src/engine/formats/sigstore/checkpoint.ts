// Reads and verifies a checkpoint: a log's signed tree size and root hash (C2SP signed notes and checkpoints).
import { fromBase64, toHex, utf8 } from '../../encoding/bytes.ts';
import { MalformedError } from '../../errors.ts';
import { enforceOnPart } from '../../limits.ts';
import type { ListedLog } from '../../trust/listings.ts';
import { findVerifyingScheme } from './schemes.ts';

export interface Checkpoint {
  size: bigint;
  root: Uint8Array;
  signed: Uint8Array;
  /** The signatures under the log's own name, each prefixed by a key hint. Witness cosignatures are left out. */
  signatures: Uint8Array[];
}

const HINT_BYTES = 4;

export function readCheckpoint(text: string): Checkpoint {
  const end = text.indexOf('\n\n') + 1;
  const [origin = '', size = '', encodedRoot = ''] = text.slice(0, end).split('\n');
  const root = fromBase64(encodedRoot);
  if (!origin || !/^\d{1,20}$/.test(size) || !root?.length)
    throw new MalformedError('its checkpoint lacks an origin, a size or a root');
  const lines = text.slice(end + 1).split('\n');
  enforceOnPart('signers', lines.length, 'A checkpoint');
  // The first word is a dash that is not signed, and that Windows often garbles.
  const signatures = lines
    .map((line) => line.split(' '))
    .flatMap(([, name, value = '']) => (name === origin.split(' ')[0] && fromBase64(value)) || []);
  return { size: BigInt(size), root, signed: utf8(text.slice(0, end)), signatures };
}

export async function isSignedBy(
  { signed, signatures }: Checkpoint,
  { key, checkpointId }: ListedLog,
): Promise<boolean> {
  for (const signature of signatures) {
    const isHinted = checkpointId.startsWith(toHex(signature.subarray(0, HINT_BYTES)));
    if (isHinted && (await findVerifyingScheme(key, signature.subarray(HINT_BYTES), signed))) return true;
  }
  return false;
}
