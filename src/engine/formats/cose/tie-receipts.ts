// Finds the statement of each receipt that was dropped as a file of its own.
import { groupBy, mapConcurrently } from '../../collections.ts';
import { toHex } from '../../encoding/bytes.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { folderOf } from '../../intake/paths.ts';
import { enforce } from '../../limits.ts';
import { startOf, tryReceipt } from '../../witness/receipts/check.ts';
import { entriesOf } from '../../witness/receipts/entries.ts';
import { type Receipt, embeddedReceipts } from '../../witness/receipts/read.ts';
import type { ReceiptFile } from './gather.ts';
import type { Keyring } from './keyring.ts';
import { CHEAP_TRIALS } from './payload-search.ts';
import type { Statement } from './statement.ts';

const ROLE_WORDS = new Set(['receipt', 'rcpt', 'statement', 'signed', 'cose', 'cbor', 'scitt']);

/**
 * A receipt goes to a statement that it fits. Failing that it goes to the one that it was plainly meant for, where the
 * check will say what is wrong. The rest stand under `undefined`.
 */
export async function pairReceipts(
  receipts: readonly ReceiptFile[],
  statements: readonly Statement[],
  keyring: Keyring,
): Promise<Map<Statement | undefined, ReceiptFile[]>> {
  if (statements.length < 2 || receipts.length === 0) return groupBy(receipts, () => statements[0]);
  const hintOf = hints(statements);
  const owners = new Map<ReceiptFile, Statement | undefined>();
  const belongs = async (receipt: Receipt, statement: Statement | undefined): Promise<boolean> =>
    !!statement && (await tryReceipt(receipt, statement, keyring)).belongs;

  const byDigest = groupBy(statements, (statement) => toHex(entriesOf(statement).bareDigest));
  const unsettled = await mapConcurrently(
    receipts,
    async (loose) => {
      const { receipt } = loose;
      const hint = hintOf(loose);
      const digest = receipt.kind === 'ccf' ? receipt.proofs[0]?.claims : undefined;
      const twins = (digest && byDigest.get(toHex(digest))) ?? [];
      owners.set(loose, hint && twins.includes(hint) ? hint : (twins[0] ?? hint));
      const needsTrial = receipt.kind === 'inclusion' || receipt.kind === 'countersignature';
      return needsTrial && !(await belongs(receipt, hint)) ? [loose] : [];
    },
    32,
  );

  const searching = unsettled.flat();
  const isCheap = searching.length * statements.length <= CHEAP_TRIALS;
  // Statements that have found a receipt move to the back, so files that lie in the same order pair at the first try.
  const queue = new Set(statements);
  let trials = 0;
  for (const loose of searching.filter((receipt) => isCheap || !owners.get(receipt))) {
    for (const statement of queue) {
      enforce('pairings', ++trials, 'Finding the statements of receipts that are not named after them');
      if (!(await belongs(loose.receipt, statement))) continue;
      owners.set(loose, statement);
      queue.delete(statement);
      queue.add(statement);
      break;
    }
  }
  followGrowth(owners, statements);
  return groupBy(receipts, (loose) => owners.get(loose));
}

/** The one statement whose file is named like the receipt's, or else the one with the receipt's subject. */
function hints(statements: readonly Statement[]): (loose: ReceiptFile) => Statement | undefined {
  const byPlace = groupBy(statements, ({ file }) => folderOf(file.path) + stemOf(file));
  const byStem = groupBy(statements, ({ file }) => stemOf(file));
  const bySubject = groupBy(statements, ({ claims }) => claims[0]?.subject);
  return ({ file, receipt }) => {
    const stem = stemOf(file);
    const groups = [
      byPlace.get(folderOf(file.path) + stem),
      stem ? byStem.get(stem) : undefined,
      receipt.subject ? bySubject.get(receipt.subject) : undefined,
    ];
    return groups.find((group) => group?.length === 1)?.[0];
  };
}

function stemOf({ name }: EvidenceFile): string {
  const words = name.toLowerCase().split(/[\s._-]+/);
  return words.filter((word) => !ROLE_WORDS.has(word)).join('.');
}

/** A consistency receipt goes to a statement that has a receipt for the size at which it starts, from a log of its name. */
function followGrowth(owners: Map<ReceiptFile, Statement | undefined>, statements: readonly Statement[]): void {
  const growths = [...owners.keys()].filter(({ receipt }) => receipt.kind === 'consistency');
  if (growths.length === 0) return;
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
  for (const loose of growths.sort((a, b) => Number(startOf(a.receipt) - startOf(b.receipt)))) {
    const owner = bySize.get(`${startOf(loose.receipt) - 1n} ${loose.receipt.log ?? ''}`) ?? owners.get(loose);
    owners.set(loose, owner);
    record(loose.receipt, owner);
  }
}
