// The candidate log entries for a statement. RFC 9942 does not define what a log puts in its tree, and receipts do not
// say, so each known form is tried.
import { LABEL } from '../../cose/labels.ts';
import { COSE_TAG, type Message } from '../../cose/message.ts';
import { sha256 } from '../../crypto/hash.ts';
import { equalBytes } from '../../encoding/bytes.ts';
import { type CborMap, CborTag } from '../../encoding/cbor-value.ts';
import { writeCbor } from '../../encoding/cbor-write.ts';
import { attempt, orUndefined } from '../../errors.ts';

export interface SignedMessage {
  /** The message as received, after decoding any hex or base64. */
  bytes: Uint8Array;
  message: Message;
}

export interface Entry {
  bytes: Uint8Array;
  /** How the entry was derived, in words for the report. */
  rule: string;
  /** False where the entry binds the payload alone, and not the signer, the headers or the signature. */
  coversStatement: boolean;
}

interface Entries {
  /** The digest of the statement with an empty unprotected header, as RFC 9943 and CCF define it. */
  bareDigest: Uint8Array;
  whole: Entry[];
  payloadOnly: Entry[];
}

const known = new WeakMap<Message, Entries>();

export function entriesOf({ message, bytes }: SignedMessage): Entries {
  const entries = known.get(message) ?? computeEntries(message, bytes);
  known.set(message, entries);
  return entries;
}

function computeEntries(message: Message, received: Uint8Array): Entries {
  const bare = encode(message, new Map());
  const withoutReceipts = new Map([...message.unprotected].filter(([label]) => label !== LABEL.receipts));
  const kept = orUndefined(attempt(() => encode(message, withoutReceipts))) ?? bare;
  const bareDigest = sha256(bare);
  const submitted = [...(equalBytes(kept, bare) ? [] : [kept]), ...(equalBytes(received, kept) ? [] : [received])];
  const whole = [
    { bytes: bareDigest, rule: 'The SHA-256 of the statement, without its unprotected headers' },
    ...submitted.map((form) => ({ bytes: sha256(form), rule: 'The SHA-256 of the statement as it was submitted' })),
    { bytes: bare, rule: 'The statement itself, without its unprotected headers' },
  ];
  const payloads = message.payload?.length ? [message.payload] : [];
  return {
    bareDigest,
    whole: whole.map((entry) => ({ ...entry, coversStatement: true })),
    payloadOnly: payloads.map((payload) => ({
      bytes: sha256(payload),
      rule: 'The SHA-256 of the payload alone',
      coversStatement: false,
    })),
  };
}

function encode(message: Message, unprotected: CborMap): Uint8Array {
  const start = [message.protectedBytes, unprotected, message.payload];
  if (message.kind === 'COSE_Sign1') return writeCbor(new CborTag(COSE_TAG.sign1, [...start, message.signature]));
  const signatures = message.signatures.map((one) => [one.protectedBytes, one.unprotected, one.signature]);
  return writeCbor(new CborTag(COSE_TAG.sign, [...start, signatures]));
}
