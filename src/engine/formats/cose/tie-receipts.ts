// Matches each standalone receipt file to the statement that it is about.
import { groupBy } from '../../collections.ts';
import { toHex } from '../../encoding/bytes.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { nearest } from '../../pairing/layout.ts';
import { tie } from '../../pairing/tie.ts';
import type { Keyring } from '../../trust/trust.ts';
import { receiptOrder, verifyReceipt } from '../../witness/receipts/check.ts';
import { entriesOf } from '../../witness/receipts/entries.ts';
import { type Receipt, embeddedReceipts } from '../../witness/receipts/read.ts';
import type { ReceiptFile } from './gather.ts';
import type { Statement } from './statement.ts';

const ROLE_WORDS = new Set(['receipt', 'rcpt', 'statement', 'signed', 'cose', 'cbor', 'scitt']);

/** Groups the receipts by statement. Receipts that match no statement are under the key `undefined`. */
export async function tieReceipts(
  receipts: readonly ReceiptFile[],
  statements: readonly Statement[],
  keyring: Keyring,
): Promise<Map<Statement | undefined, ReceiptFile[]>> {
  if (receipts.length === 0) return new Map();
  const byStem = groupBy(statements, ({ file }) => stemOf(file));
  const bySubject = groupBy(statements, ({ claims }) => claims[0]?.subject);
  const byDigest = groupBy(statements, (statement) => toHex(entriesOf(statement).bareDigest));
  const tied = await tie(receipts, statements, {
    byDigest({ file, receipt }) {
      const digest = receipt.kind === 'ccf' ? receipt.proofs[0]?.claims : undefined;
      const sameDigest = digest && byDigest.get(toHex(digest));
      const near = sameDigest && nearest(sameDigest, file.path, (twin) => twin.file.path);
      return near?.toSorted(
        (a, b) => Number(stemOf(b.file) === stemOf(file)) - Number(stemOf(a.file) === stemOf(file)),
      );
    },
    trialOf: ({ receipt }) =>
      receipt.kind === 'inclusion' || receipt.kind === 'countersignature'
        ? async (statement) => (await verifyReceipt(receipt, statement, keyring)).belongs
        : undefined,
    byName: ({ file, receipt }) => [
      stemOf(file) ? byStem.get(stemOf(file)) : undefined,
      receipt.subject ? bySubject.get(receipt.subject) : undefined,
    ],
  });
  const owners = new Map(receipts.map((loose) => [loose, tied.get(loose)?.[0]]));
  tieConsistencyReceipts(owners, statements);
  return groupBy(receipts, (loose) => owners.get(loose));
}

function stemOf({ name }: EvidenceFile): string {
  const words = name.toLowerCase().split(/[\s._-]+/);
  return words.filter((word) => !ROLE_WORDS.has(word)).join('.');
}

/**
 * Assigns each consistency receipt to a statement that already has a receipt for the proof's old tree size, from a log
 * with the same name.
 */
function tieConsistencyReceipts(
  owners: Map<ReceiptFile, Statement | undefined>,
  statements: readonly Statement[],
): void {
  const consistencyReceipts = [...owners.keys()].filter(({ receipt }) => receipt.kind === 'consistency');
  if (consistencyReceipts.length === 0) return;
  const bySize = new Map<string, Statement>();
  const record = (receipt: Receipt, owner: Statement | undefined): void => {
    const proofs = receipt.kind === 'inclusion' || receipt.kind === 'consistency' ? receipt.proofs : [];
    for (const proof of proofs) {
      const size = 'size' in proof ? proof.size : proof.newSize;
      if (owner) bySize.set(`${size} ${receipt.log ?? ''}`, owner);
    }
  };
  for (const statement of statements) {
    for (const receipt of embeddedReceipts(statement.message)) record(receipt, statement);
  }
  for (const [{ receipt }, owner] of owners) if (receipt.kind === 'inclusion') record(receipt, owner);
  for (const loose of consistencyReceipts.sort((a, b) => Number(receiptOrder(a.receipt) - receiptOrder(b.receipt)))) {
    const owner = bySize.get(`${receiptOrder(loose.receipt) - 1n} ${loose.receipt.log ?? ''}`) ?? owners.get(loose);
    owners.set(loose, owner);
    record(loose.receipt, owner);
  }
}
