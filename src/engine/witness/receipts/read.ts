// Parses receipts: COSE Receipts (RFC 9942) for RFC 9162 and CCF trees, and the older countersignature format.
import { asTime, protectedClaims } from '../../cose/claims.ts';
import { LABEL } from '../../cose/labels.ts';
import { type Message, type Sign1, messageFrom } from '../../cose/message.ts';
import { utf8 } from '../../encoding/bytes.ts';
import { toNotation } from '../../encoding/cbor-notation.ts';
import { type Cbor, type CborMap, asArray, asBytes, asMap, asUnsigned } from '../../encoding/cbor-value.ts';
import { readCbor, sniffCbor } from '../../encoding/cbor.ts';
import { asString } from '../../encoding/json.ts';
import { quote } from '../../encoding/wording.ts';
import { MalformedError, attempt } from '../../errors.ts';
import { enforceOnPart } from '../../limits.ts';
import type { ConsistencyProof, InclusionProof, MerkleStep } from '../merkle.ts';

/** The claims that the log signed in the receipt. */
interface ReceiptClaims {
  log?: string;
  subject?: string;
  time?: Date;
}

/** A CCF leaf without the digest of what was logged, and the path from that leaf to the root. */
export interface CcfPath {
  writeSet: Uint8Array;
  evidence: Uint8Array;
  steps: MerkleStep[];
}

export type InclusionReceipt = ReceiptClaims & { kind: 'inclusion'; message: Sign1; proofs: InclusionProof[] };
export type ConsistencyReceipt = ReceiptClaims & { kind: 'consistency'; message: Sign1; proofs: ConsistencyProof[] };
export type CcfReceipt = ReceiptClaims & { kind: 'ccf'; message: Sign1; proofs: (CcfPath & { claims: Uint8Array })[] };
export type Countersignature = ReceiptClaims & {
  kind: 'countersignature';
  headerBytes: Uint8Array;
  signature: Uint8Array;
  nodeCertificate: Uint8Array;
  proof: CcfPath;
};
/** `reason` completes "It cannot be checked:" or "It cannot be read:". */
type UnusableReceipt = ReceiptClaims & { kind: 'unsupported' | 'malformed'; reason: string };

export type Receipt = InclusionReceipt | ConsistencyReceipt | CcfReceipt | Countersignature | UnusableReceipt;

const TREE = { rfc9162: 1, ccf: 2 };
const PROOF = { inclusion: -1, consistency: -2 };
const HASH_BYTES = 32;
const MAX_STEPS = 64;
const MAX_EVIDENCE_BYTES = 1024;

/** An unprotected tree type is not enough to mark a receipt, because some statements carry one. */
export function isReceipt(message: Message): message is Sign1 {
  const hasTree = [LABEL.treeType, LABEL.draftTreeType].some((label) => message.protected.has(label));
  return message.kind === 'COSE_Sign1' && (hasTree || message.unprotected.has(LABEL.proofs));
}

export function isCountersignature(item: Cbor): item is [Uint8Array, Cbor] {
  const header = Array.isArray(item) && item.length === 2 ? asBytes(item[0]) : undefined;
  return !!header && !!asMap(sniffCbor(header))?.has('tree_alg');
}

/** The receipts under label 394 of a statement. */
export function embeddedReceipts({ unprotected }: Message): Receipt[] {
  const list = unprotected.get(LABEL.receipts) ?? [];
  if (!Array.isArray(list)) return [{ kind: 'malformed', reason: 'the header that should list receipts is no list' }];
  enforceOnPart('signers', list.length, 'A COSE message');
  return list.map((entry) =>
    orMalformed(() => {
      const item = entry instanceof Uint8Array ? readCbor(entry) : entry;
      if (isCountersignature(item)) return readCountersignature(item);
      const message = messageFrom(item);
      if (message.kind !== 'COSE_Sign1') throw new MalformedError('it is not a COSE_Sign1');
      return receiptFrom(message);
    }),
  );
}

export function receiptFrom(message: Sign1): Receipt {
  return orMalformed(() => {
    const tree = message.protected.get(LABEL.treeType);
    if (tree === undefined && message.protected.has(LABEL.draftTreeType)) {
      return {
        kind: 'unsupported',
        reason: 'it follows a draft of the standard for receipts, which Sealcheck does not read',
      };
    }
    if (tree === undefined) throw new MalformedError('its signed header does not say what kind of tree the log keeps');
    const claims = protectedClaims(message);
    const issued = { log: claims?.issuer, subject: claims?.subject, time: claims?.issuedAt };
    if (tree !== TREE.rfc9162 && tree !== TREE.ccf) return { ...issued, ...unknownTree(tree) };

    const proofs = asMap(message.unprotected.get(LABEL.proofs));
    const [inclusions, consistencies] = [proofsUnder(proofs, PROOF.inclusion), proofsUnder(proofs, PROOF.consistency)];
    if (inclusions.length + consistencies.length === 0) throw new MalformedError('it holds no proof');
    if (consistencies.length === 0) {
      return tree === TREE.ccf
        ? { ...issued, kind: 'ccf', message, proofs: inclusions.map(readCcfProof) }
        : { ...issued, kind: 'inclusion', message, proofs: inclusions.map(readInclusion) };
    }
    if (tree === TREE.rfc9162 && inclusions.length === 0) {
      return { ...issued, kind: 'consistency', message, proofs: consistencies.map(readConsistency) };
    }
    return { ...issued, kind: 'unsupported', reason: 'it holds a mix of proofs that Sealcheck does not know' };
  });
}

/** `[header, [signature, node certificate, path, [write-set digest, commit evidence]]]`. */
export function readCountersignature([headerBytes, contents]: [Uint8Array, Cbor]): Receipt {
  return orMalformed(() => {
    const header = asMap(readCbor(headerBytes));
    const tree = header?.get('tree_alg') ?? null;
    const log = asString(header?.get(LABEL.draftIssuer) ?? header?.get('service_id'));
    const issued = { log, time: asTime(header?.get('issued_at') ?? header?.get('registration_time')) };
    if (tree !== 'CCF') return { ...issued, ...unknownTree(tree) };
    const [signature, nodeCertificate, path, leaf] = listOf(contents, 4);
    const [writeSet, evidence] = listOf(leaf, 2);
    return {
      ...issued,
      kind: 'countersignature',
      headerBytes,
      signature: bytesOf(signature),
      nodeCertificate: bytesOf(nodeCertificate),
      proof: { writeSet: hashOf(writeSet), evidence: bytesOf(evidence), steps: stepsOf(path) },
    };
  });
}

function orMalformed(read: () => Receipt): Receipt {
  const receipt = attempt(read);
  return receipt instanceof MalformedError ? { kind: 'malformed', reason: receipt.message } : receipt;
}

function unknownTree(tree: Cbor): UnusableReceipt {
  return {
    kind: 'unsupported',
    reason: `its log keeps a kind of tree, ${quote(toNotation(tree))}, that Sealcheck does not know`,
  };
}

/** Some logs write a lone proof without the list around it. */
function proofsUnder(proofs: CborMap | undefined, label: number): Cbor[] {
  const value = proofs?.get(label) ?? [];
  const list = asArray(value) ?? [value];
  enforceOnPart('signers', list.length, 'A receipt');
  return list.map((proof) => readCbor(bytesOf(proof)));
}

function readInclusion(proof: Cbor): InclusionProof {
  const [size, index, path] = listOf(proof, 3);
  return { size: numberOf(size), index: numberOf(index), path: listOf(path).map(hashOf) };
}

function readConsistency(proof: Cbor): ConsistencyProof {
  const [oldSize, newSize, path] = listOf(proof, 3);
  return { oldSize: numberOf(oldSize), newSize: numberOf(newSize), path: listOf(path).map(hashOf) };
}

function readCcfProof(proof: Cbor): CcfReceipt['proofs'][number] {
  const [writeSet, text, claims] = listOf(asMap(proof)?.get(1), 3);
  const evidence = utf8(asString(text) ?? '');
  if (evidence.length === 0 || evidence.length > MAX_EVIDENCE_BYTES) throw wrongForm();
  return { writeSet: hashOf(writeSet), evidence, claims: hashOf(claims), steps: stepsOf(asMap(proof)?.get(2)) };
}

/** CCF has written the side both as a boolean and as 0 or 1. */
function stepsOf(path: Cbor | undefined): MerkleStep[] {
  const steps = listOf(path);
  if (steps.length > MAX_STEPS) throw new MalformedError('its proof is longer than any log could need');
  return steps.map((step) => {
    const [left, hash] = listOf(step, 2);
    if (typeof left !== 'boolean' && left !== 0 && left !== 1) throw wrongForm();
    return { side: left ? 'left' : 'right', hash: hashOf(hash) };
  });
}

function listOf(value: Cbor | undefined, length?: number): Cbor[] {
  if (!Array.isArray(value) || value.length !== (length ?? value.length)) throw wrongForm();
  return value;
}

function bytesOf(value: Cbor | undefined): Uint8Array {
  if (!(value instanceof Uint8Array)) throw wrongForm();
  return value;
}

function hashOf(value: Cbor | undefined): Uint8Array {
  if (bytesOf(value).length !== HASH_BYTES) throw new MalformedError('its proof holds a hash of the wrong length');
  return bytesOf(value);
}

function numberOf(value: Cbor | undefined): bigint {
  const number = asUnsigned(value);
  if (number === undefined) throw wrongForm();
  return number;
}

function wrongForm(): MalformedError {
  return new MalformedError('its proof does not have the form that its kind of tree calls for');
}
