// Receipts over CCF's tree, whose hashes have no prefix: those of Microsoft Signing Transparency, and the older
// countersignatures that the SCITT emulator still issues.
import { signaturesOf } from '../../cose/message.ts';
import { sha256 } from '../../crypto/hash.ts';
import { sameKey } from '../../crypto/public-key.ts';
import { ecdsa, verifySignature } from '../../crypto/signature.ts';
import { concat, equalBytes, latin1 } from '../../encoding/bytes.ts';
import { writeCbor } from '../../encoding/cbor-write.ts';
import { orUndefined } from '../../errors.ts';
import { fail } from '../../report/checks.ts';
import { fieldsOf } from '../../report/fields.ts';
import type { HeldKey, Keyring } from '../../trust/trust.ts';
import { readCertificate } from '../../trust/x509/certificate.ts';
import { checkSigned } from '../../trust/x509/signed.ts';
import { type SignedMessage, entriesOf } from './entries.ts';
import type { CcfPath, CcfReceipt, Countersignature } from './read.ts';
import { GET_RECEIPT, type ReceiptResult, UNKNOWN_LOG, type Walk, verifySignedRoot } from './signed-root.ts';

/** A CCF receipt holds its own leaf, so its signature can be checked without the statement. */
export async function verifyCcf(
  receipt: CcfReceipt,
  statement: SignedMessage | undefined,
  keyring: Keyring,
): Promise<ReceiptResult> {
  const { message, proofs } = receipt;
  const reading = { walks: proofs.map((proof) => walk(proof, proof.claims)), coversStatement: !!statement };
  if (statement && !proofs.every(({ claims }) => equalBytes(claims, entriesOf(statement).bareDigest))) {
    const text = 'The receipt is not about this statement: it is for another, or one of the two was changed.';
    return { problem: fail('receipt.statement', text, GET_RECEIPT), reading, belongs: false };
  }
  return { ...(await verifySignedRoot(message, [reading], keyring)), belongs: true };
}

export async function verifyCountersignature(
  receipt: Countersignature,
  { message }: SignedMessage,
  keyring: Keyring,
): Promise<ReceiptResult> {
  const signatures = signaturesOf(message).map(({ signature }) => signature);
  const { protectedBytes, payload } = message;
  const signed = ['CounterSignatureV2', protectedBytes, receipt.headerBytes, new Uint8Array(), payload, signatures];
  const path = walk(receipt.proof, sha256(writeCbor(signed)));
  const reading = { walks: [path], coversStatement: true };

  // The node signs the root as a ready-made digest. WebCrypto always hashes its input, so pass the root's preimage.
  const node = orUndefined(await readCertificate(receipt.nodeCertificate));
  if (!node?.key || !(await verifySignature(ecdsa('SHA-256'), node.key, receipt.signature, path.preimage))) {
    const text = 'The receipt’s signature does not fit: it was changed, or is for another statement.';
    return { problem: fail('receipt.signature', text, GET_RECEIPT), reading, belongs: false };
  }
  // Check only the signature on the node's certificate. There is no path validation, because neither certificate has
  // meaningful extensions or dates.
  for (const holder of [...keyring.trusted, ...keyring.supplied]) {
    if ((await checkSigned(node.signed, holder.key)) === 'good' && mayCertifyNodes(holder, keyring)) {
      return { key: holder.key, nodeKey: node.key, scheme: node.signed.scheme, reading, belongs: true };
    }
  }
  return { problem: UNKNOWN_LOG, reading, belongs: true };
}

/**
 * Whether this key may certify a log's nodes. A certificate authority may do so only if it is trusted as a log;
 * otherwise each of its customers could act as a log and backdate. All trusted copies of the key are considered, so
 * that a bare key or a copy in the drop cannot bypass this.
 */
function mayCertifyNodes(holder: HeldKey, { trusted }: Keyring): boolean {
  const copies = trusted.filter(({ key }) => sameKey(key, holder.key));
  if (copies.some(({ role }) => role === 'log')) return true;
  return ![holder, ...copies].some(({ certificate }) => certificate?.isCa);
}

function walk({ writeSet, evidence, steps }: CcfPath, claims: Uint8Array): Walk & { preimage: Uint8Array } {
  let preimage = concat([writeSet, sha256(evidence), claims]);
  const leaf = sha256(preimage);
  for (const { side, hash } of steps) {
    const node = sha256(preimage);
    preimage = concat(side === 'left' ? [hash, node] : [node, hash]);
  }
  const fields = fieldsOf({ 'Entry number': /^(?:ce:)?(\d+(?:\.\d+)?)(?::|$)/.exec(latin1(evidence))?.[1] });
  return { leaf, steps, root: sha256(preimage), preimage, fields };
}
