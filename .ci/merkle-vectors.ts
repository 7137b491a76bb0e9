// Runs the transparency-dev/merkle test vectors, gathered in one JSON file: npx tsx .ci/merkle-vectors.ts FILE
import { readFileSync } from 'node:fs';
import { toHex } from '../src/engine/encoding/bytes.ts';
import { attempt, orUndefined } from '../src/engine/errors.ts';
import { type MerkleWalk, walkConsistency, walkInclusion } from '../src/engine/witness/merkle.ts';

type Vector<Members extends string> = Record<'id' | Members, string> & { proof: string[]; valid: boolean };

interface Vectors {
  inclusion: Vector<'leafIndex' | 'treeSize' | 'leafHash' | 'root'>[];
  consistency: Vector<'size1' | 'size2' | 'root1' | 'root2'>[];
}

const bytes = (hex: string): Uint8Array => Buffer.from(hex, 'hex');

function leadsTo(root: string, walk: () => MerkleWalk): boolean {
  const walked = orUndefined(attempt(walk));
  return walked !== undefined && toHex(walked.root) === root;
}

const [file] = process.argv.slice(2);
if (!file) {
  console.error('Name the JSON file that holds the vectors.');
  process.exit(2);
}

const { inclusion, consistency } = JSON.parse(readFileSync(file, 'utf8')) as Vectors;
const outcomes = [
  ...inclusion.map(({ id, valid, leafIndex, treeSize, leafHash, root, proof }) => {
    const claim = { size: BigInt(treeSize), index: BigInt(leafIndex), path: proof.map(bytes) };
    return { id, valid, accepted: leadsTo(root, () => walkInclusion(bytes(leafHash), claim)) };
  }),
  ...consistency.map(({ id, valid, size1, size2, root1, root2, proof }) => {
    const claim = { oldSize: BigInt(size1), newSize: BigInt(size2), path: proof.map(bytes) };
    return { id, valid, accepted: leadsTo(root2, () => walkConsistency(bytes(root1), claim)) };
  }),
];

const misses = outcomes.filter(({ valid, accepted }) => valid !== accepted);
for (const { id, accepted } of misses) console.log(`MISS ${id}: wrongly ${accepted ? 'accepted' : 'refused'}`);
console.log(`merkle: ${outcomes.length - misses.length} of ${outcomes.length} vectors`);
process.exit(misses.length > 0 || outcomes.length === 0 ? 1 : 0);
