// Verifies inclusion and consistency receipts for RFC 9162 Merkle trees.
import { groupBy } from '../../collections.ts';
import { type PublicKey, fingerprintOf, sameKey } from '../../crypto/public-key.ts';
import { toHex } from '../../encoding/bytes.ts';
import { MalformedError, attempt } from '../../errors.ts';
import { fail, unverified } from '../../report/checks.ts';
import type { CheckCode } from '../../report/codes.ts';
import { fieldsOf } from '../../report/fields.ts';
import type { Keyring } from '../../trust/trust.ts';
import { type ConsistencyProof, leafHash, walkConsistency, walkInclusion } from '../merkle.ts';
import { type Entry, type SignedMessage, entriesOf } from './entries.ts';
import type { ConsistencyReceipt, InclusionReceipt } from './read.ts';
import {
  type EntryWalks,
  GET_RECEIPT,
  type ReceiptResult,
  type Walk,
  findLogKey,
  isScittles,
  namedLogKeys,
  verifySignedRoot,
} from './signed-root.ts';

/** A root that a trusted log has signed, for a tree of the size that the receipt stated. */
export interface SignedRoot {
  size: bigint;
  root: Uint8Array;
  key: PublicKey;
}

export async function verifyInclusion(
  receipt: InclusionReceipt,
  statement: SignedMessage,
  keyring: Keyring,
): Promise<ReceiptResult> {
  const { message } = receipt;
  const { whole, payloadOnly } = entriesOf(statement);
  // Try payload-only entries for Scittles logs alone. On any other log, a statement whose payload is a logged statement
  // could then reuse that statement's receipt.
  const entries = isScittles(message) ? [...payloadOnly, ...whole] : whole;
  const readings = attempt(() => entries.map((entry) => entryWalksOf(receipt, entry)));
  if (readings instanceof MalformedError) return brokenProof('receipt.proof', readings);

  const result = await verifySignedRoot(message, readings, keyring);
  if ('key' in result || !isScittles(message)) return result;
  const signsEntry = entries[0] && (await findLogKey(message, entries[0].bytes, keyring));
  if (!signsEntry) return result;
  const text =
    'The receipt is of an early kind that signs the entry and not the log’s root, so it proves no inclusion.';
  return { problem: unverified('receipt.entry-only', text, { text: 'Ask the log for a new receipt.' }), belongs: true };
}

function entryWalksOf({ proofs }: InclusionReceipt, { bytes, rule, coversStatement }: Entry): EntryWalks {
  const leaf = leafHash(bytes);
  const walks = proofs.map((proof) => ({
    ...walkInclusion(leaf, proof),
    leaf,
    size: proof.size,
    fields: fieldsOf({ Entry: rule, 'Position, as stated and not signed': `${proof.index + 1n} of ${proof.size}` }),
  }));
  return { walks, coversStatement };
}

/** Verifies that a later tree extends one of the `known` roots signed by the same key. */
export async function verifyConsistency(
  receipt: ConsistencyReceipt,
  known: readonly SignedRoot[],
  keyring: Keyring,
): Promise<ReceiptResult> {
  const named = namedLogKeys(receipt.message, keyring);
  const possible = known.filter(({ key }) => named.length === 0 || named.some((holder) => sameKey(holder.key, key)));
  let failure = EARLIER_ROOT_MISSING;
  for (const [log, roots] of groupBy(possible, ({ key }) => fingerprintOf(key))) {
    if (!receipt.proofs.every(({ oldSize }) => roots.some(({ size }) => size === oldSize))) continue;
    const walks = attempt(() => receipt.proofs.flatMap((proof) => consistencyWalks(proof, roots)));
    if (walks instanceof MalformedError) {
      // Unless the receipt names its key, the earlier root may simply be another log's.
      if (named.length > 0) failure = brokenProof('receipt.consistency', walks);
      continue;
    }
    const result = await verifySignedRoot(receipt.message, [{ walks, coversStatement: false }], keyring);
    if (!('key' in result)) failure = result;
    else if (fingerprintOf(result.key) === log) return result;
  }
  return failure;
}

/** Walks the proof from each root that the log signed for the proof's old size. */
function consistencyWalks(proof: ConsistencyProof, roots: readonly SignedRoot[]): Walk[] {
  const fields = fieldsOf({ 'Sizes, as stated and not signed': `From ${proof.oldSize} to ${proof.newSize} entries` });
  const starts = roots.filter(({ size }) => size === proof.oldSize).map(({ root }) => root);
  // Many proofs give the same root. Remove duplicates, or the number of walks would multiply with every receipt.
  const distinct = new Map(starts.map((root) => [toHex(root), root])).values();
  return [...distinct].map((root) => ({ ...walkConsistency(root, proof), leaf: root, size: proof.newSize, fields }));
}

const EARLIER_ROOT_MISSING: ReceiptResult = {
  belongs: false,
  problem: unverified(
    'receipt.earlier-root',
    'A receipt says that the log has only grown, but no verified receipt gives the root that it starts from.',
    {
      text: 'Add the statement with its receipt from the same log, at the earlier size.',
      action: 'add-files',
    },
  ),
};

function brokenProof(code: CheckCode, { message }: MalformedError): ReceiptResult {
  return { problem: fail(code, `The receipt does not hold: ${message}.`, GET_RECEIPT), belongs: false };
}
