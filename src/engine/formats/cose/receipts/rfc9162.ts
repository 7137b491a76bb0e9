// Receipts over the tree of RFC 9162.
import { leafHash, walkConsistency, walkInclusion } from '../../../crypto/merkle.ts';
import { type PublicKey, sameKey } from '../../../crypto/public-key.ts';
import { MalformedError, attempt } from '../../../errors.ts';
import { fail, unverified } from '../../../report/checks.ts';
import { fieldsOf } from '../exhibits.ts';
import type { StatementFile } from '../gather.ts';
import type { Keyring } from '../keyring.ts';
import { type Entry, entriesOf } from './entries.ts';
import type { ConsistencyReceipt, InclusionReceipt } from './read.ts';
import { GET_RECEIPT, type Reading, type Trial, findLogKey, isScittles, namedLogKeys, trySigned } from './trial.ts';

/** A root that a trusted log has signed, for a tree of the size that the receipt stated. */
export interface SignedRoot {
  size: bigint;
  root: Uint8Array;
  key: PublicKey;
}

export async function tryInclusion(
  receipt: InclusionReceipt,
  statement: StatementFile,
  keyring: Keyring,
): Promise<Trial> {
  const { message } = receipt;
  const { whole, payloadOnly } = entriesOf(statement);
  // On any other log, the payload rule would let a statement that wraps a logged one borrow its receipt.
  const entries = isScittles(message) ? [...payloadOnly, ...whole] : whole;
  const readings = attempt(() => entries.map((entry) => readingOf(receipt, entry)));
  if (readings instanceof MalformedError) return brokenProof('receipt.proof', readings);

  const trial = await trySigned(message, readings, keyring);
  const [first] = entries;
  if ('key' in trial || !isScittles(message) || !first || !(await findLogKey(message, first.bytes, keyring)))
    return trial;
  const text =
    'The receipt is of an early kind that signs the entry and not the log’s root, so it proves no inclusion.';
  return { problem: unverified('receipt.entry-only', text, { text: 'Ask the log for a new receipt.' }), belongs: true };
}

function readingOf({ proofs }: InclusionReceipt, { bytes, rule, coversStatement }: Entry): Reading {
  const leaf = leafHash(bytes);
  const walks = proofs.map((proof) => ({
    ...walkInclusion(leaf, proof),
    leaf,
    size: proof.size,
    fields: fieldsOf({ Entry: rule, 'Position, as stated and not signed': `${proof.index + 1n} of ${proof.size}` }),
  }));
  return { walks, coversStatement };
}

/** Shows that a later tree extends one of `known`. */
export async function tryConsistency(
  { message, proofs }: ConsistencyReceipt,
  known: readonly SignedRoot[],
  keyring: Keyring,
): Promise<Trial> {
  const named = namedLogKeys(message, keyring);
  const ours = known.filter(({ key }) => named.length === 0 || named.some((holder) => sameKey(holder.key, key)));
  if (!proofs.every(({ oldSize }) => ours.some(({ size }) => size === oldSize))) return UNANCHORED;

  const walks = attempt(() =>
    proofs.flatMap((proof) =>
      ours
        .filter(({ size }) => size === proof.oldSize)
        .map(({ root }) => ({
          ...walkConsistency(root, proof),
          leaf: root,
          size: proof.newSize,
          fields: fieldsOf({ 'Sizes, as stated and not signed': `From ${proof.oldSize} to ${proof.newSize} entries` }),
        })),
    ),
  );
  // Unless the receipt names its key, the earlier root may simply be another log's.
  if (walks instanceof MalformedError) return named.length > 0 ? brokenProof('receipt.consistency', walks) : UNANCHORED;
  return trySigned(message, [{ walks, coversStatement: false }], keyring);
}

const UNANCHORED: Trial = {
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

function brokenProof(code: string, { message }: MalformedError): Trial {
  return { problem: fail(code, `The receipt does not hold: ${message}.`, GET_RECEIPT), belongs: false };
}
