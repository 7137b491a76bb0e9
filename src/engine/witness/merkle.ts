// RFC 9162, section 2.1: SHA-256 Merkle proofs. Sizes are 64-bit, so they are BigInts throughout.
import { sha256 } from '../crypto/hash.ts';
import { concat, equalBytes } from '../encoding/bytes.ts';
import { MalformedError } from '../errors.ts';

export interface InclusionProof {
  size: bigint;
  /** From 0. */
  index: bigint;
  /** From the leaf upward. */
  path: readonly Uint8Array[];
}

export interface ConsistencyProof {
  oldSize: bigint;
  newSize: bigint;
  path: readonly Uint8Array[];
}

export interface MerkleStep {
  /** Which side the sibling hash is on. */
  side: 'left' | 'right';
  hash: Uint8Array;
}

/** The root that a proof computes, and its steps. It proves nothing until a trusted key vouches for `root`. */
export interface MerkleWalk {
  root: Uint8Array;
  steps: MerkleStep[];
}

const HASH_BYTES = 32;
const MAX_SIZE = 2n ** 64n - 1n;

export function leafHash(entry: Uint8Array): Uint8Array {
  return sha256(concat([Uint8Array.of(0), entry]));
}

/** Section 2.1.3.2. `leaf` is already hashed. Throws a `MalformedError` for a proof that fits no such tree. */
export function walkInclusion(leaf: Uint8Array, { size, index, path }: InclusionProof): MerkleWalk {
  requireSize(size);
  if (index < 0n || index >= size) throw new MalformedError('its proof is for a position outside the log');
  requireHashes([leaf, ...path]);
  const steps = stepsOf(index, size - 1n, path);
  return { root: steps.reduce(parentHash, leaf), steps };
}

/**
 * Section 2.1.4.2: gives the root of the larger tree. Throws a `MalformedError` for a proof that fits no such trees,
 * or that does not start from `oldRoot`.
 */
export function walkConsistency(oldRoot: Uint8Array, { oldSize, newSize, path }: ConsistencyProof): MerkleWalk {
  requireSize(newSize);
  if (oldSize <= 0n) throw new MalformedError('its proof starts from an empty log, which proves nothing');
  if (oldSize > newSize) throw new MalformedError('its proof is for a log that has shrunk');
  if (oldSize === newSize) {
    if (path.length > 0) throw wrongLength('long');
    return { root: oldRoot, steps: [] };
  }

  // A tree whose size is a power of two is itself a node of the larger one, so the proof leaves it out.
  const [start, ...rest] = (oldSize & (oldSize - 1n)) === 0n ? [oldRoot, ...path] : path;
  if (!start) throw wrongLength('short');
  requireHashes([start, ...rest]);
  let [position, last] = [oldSize - 1n, newSize - 1n];
  while (position % 2n === 1n) [position, last] = [position / 2n, last / 2n];

  const steps = stepsOf(position, last, rest);
  const earlier = steps.filter(({ side }) => side === 'left').reduce(parentHash, start);
  if (!equalBytes(earlier, oldRoot)) throw new MalformedError('its proof does not start from the log’s earlier root');
  return { root: steps.reduce(parentHash, start), steps };
}

/** Works out the side of each sibling hash, starting at `position` in a level whose last node is at `last`. */
function stepsOf(position: bigint, last: bigint, path: readonly Uint8Array[]): MerkleStep[] {
  const steps: MerkleStep[] = [];
  for (; last > 0n; [position, last] = [position / 2n, last / 2n]) {
    const side = position % 2n === 1n ? 'left' : 'right';
    // The last node of a level of odd length has no sibling, and moves up unchanged.
    if (side === 'right' && position === last) continue;
    const hash = path[steps.length];
    if (!hash) throw wrongLength('short');
    steps.push({ side, hash });
  }
  if (steps.length < path.length) throw wrongLength('long');
  return steps;
}

function parentHash(node: Uint8Array, { side, hash }: MerkleStep): Uint8Array {
  return sha256(concat([Uint8Array.of(1), ...(side === 'left' ? [hash, node] : [node, hash])]));
}

function requireSize(size: bigint): void {
  if (size > MAX_SIZE) throw new MalformedError('its proof states a size that does not fit in 64 bits');
}

function requireHashes(hashes: readonly Uint8Array[]): void {
  if (hashes.some(({ length }) => length !== HASH_BYTES)) {
    throw new MalformedError(`its proof holds a hash that is not ${HASH_BYTES} bytes long`);
  }
}

function wrongLength(how: 'long' | 'short'): MalformedError {
  return new MalformedError(`its proof is too ${how} for the sizes that it states`);
}
