// The result of verifying a receipt against a statement, and the shared last step: finding the key that signed the
// root.
import { ALGORITHMS } from '../../cose/algorithms.ts';
import { checkAlgorithm, checkCritical } from '../../cose/check-headers.ts';
import { LABEL } from '../../cose/labels.ts';
import { type Sign1, headerOf, kidOf, toBeSigned } from '../../cose/message.ts';
import type { PublicKey } from '../../crypto/public-key.ts';
import { type Scheme, findSigningKey } from '../../crypto/signature.ts';
import { equalBytes, utf8 } from '../../encoding/bytes.ts';
import { fail, unverified } from '../../report/checks.ts';
import type { Field } from '../../report/exhibit.ts';
import type { Check } from '../../report/result.ts';
import type { HeldKey, Keyring } from '../../trust/trust.ts';
import type { MerkleWalk } from '../merkle.ts';

export interface Walk extends MerkleWalk {
  leaf: Uint8Array;
  /** The size of the tree, as the receipt states it. */
  size?: bigint;
  fields: Field[];
}

/** The Merkle walks of a receipt's proofs, for one candidate of what the log entry was. */
export interface EntryWalks {
  walks: Walk[];
  coversStatement: boolean;
}

export interface LogSigner {
  /** The log's key. */
  key: PublicKey;
  scheme: Scheme | undefined;
  /** In a countersignature, the key of the node that signed on the log's behalf. */
  nodeKey?: PublicKey;
}

export type ReceiptResult = {
  reading?: EntryWalks;
  /** Whether the receipt is shown to be about this statement, whatever else is wrong with it. */
  belongs: boolean;
} & (LogSigner | { problem: Check });

export const GET_RECEIPT = { text: 'Do not rely on it. Get this statement’s receipt again from the log.' };
export const UNKNOWN_LOG = unverified(
  'receipt.key-missing',
  'No log key that you trust fits the receipt: either its log is not among them, or it was changed.',
  {
    text: 'Get the log’s public key, and add it to your trusted keys (on the command line, --trust).',
    action: 'open-trust',
  },
);

const SCITTLES_KID = utf8('ts-key');

/** Every Scittles log names its key `ts-key`, and publishes it under an empty `kid`. */
export function isScittles(message: Sign1): boolean {
  // Use only the protected `kid`. Anyone could add an unprotected one to enable the payload-only rule, which lets a
  // receipt be reused for another statement.
  const kid = kidOf({ ...message, unprotected: new Map() });
  return !!kid && equalBytes(kid, SCITTLES_KID);
}

export function namedLogKeys(message: Sign1, keyring: Keyring): HeldKey[] {
  const named = keyring.keysForKid(kidOf(message), 'log');
  return isScittles(message) ? [...named, ...keyring.keysForKid(new Uint8Array(), 'log')] : named;
}

/**
 * Finds the key that signed `payload` in this receipt. All Scittles logs share one `kid`, so for them every key is
 * tried.
 */
export async function findLogKey(
  message: Sign1,
  payload: Uint8Array,
  keyring: Keyring,
): Promise<PublicKey | undefined> {
  const scheme = ALGORITHMS.get(headerOf(message, LABEL.alg))?.scheme;
  const named = namedLogKeys(message, keyring);
  const holders = named.length > 0 && !isScittles(message) ? named : [...keyring.trusted, ...keyring.supplied];
  const keys = holders.map(({ key }) => key);
  return scheme && findSigningKey(scheme, keys, message.signature, toBeSigned(message, payload));
}

/** Finds the one of `readings`, if any, in which every proof leads to a root that the log signed. */
export async function verifySignedRoot(
  message: Sign1,
  readings: EntryWalks[],
  keyring: Keyring,
): Promise<ReceiptResult> {
  const problem = [...checkCritical(message, 'receipt'), ...checkAlgorithm(message, 'receipt')].find(
    ({ status }) => status !== 'note',
  );
  if (problem) return { problem, belongs: false };

  const rooted = readings.flatMap((reading) => {
    const root = message.payload ?? reading.walks[0]?.root;
    return root && reading.walks.every((walk) => equalBytes(walk.root, root)) ? [{ reading, root }] : [];
  });
  if (rooted.length === 0) {
    const text = 'A proof in the receipt does not lead to the log’s root: it was changed, or is for another statement.';
    return { problem: fail('receipt.root', text, GET_RECEIPT), reading: readings[0], belongs: false };
  }
  for (const { reading, root } of rooted) {
    const key = await findLogKey(message, root, keyring);
    if (key) return { key, scheme: ALGORITHMS.get(headerOf(message, LABEL.alg))?.scheme, reading, belongs: true };
  }

  const unsigned = { reading: rooted[0]?.reading, belongs: message.payload !== null };
  if (namedLogKeys(message, keyring).length === 0) return { ...unsigned, problem: UNKNOWN_LOG };
  const causes = isScittles(message)
    ? 'it was changed, is for another statement, or comes from another log of this kind, as all give their key one name'
    : 'it was changed, or is for another statement';
  return {
    ...unsigned,
    problem: fail('receipt.signature', `The log’s key does not fit the receipt: ${causes}.`, GET_RECEIPT),
  };
}
