// The results of all checks on one statement, from which its report and its policy facts are built.
import type { Outcome } from '../../finding/outcome.ts';
import type { Judgement } from '../../trust/judge.ts';
import type { ReceiptsOutcome } from '../../witness/receipts/check.ts';
import type { ClaimsOutcome } from './check-claims.ts';
import type { ContentOutcome } from './check-content.ts';
import type { DocumentFile, ReceiptFile } from './gather.ts';
import type { Statement } from './statement.ts';

/** The receipts and service documents in the drop that belong to a statement. */
export interface Companions {
  receipts: ReceiptFile[];
  documents: DocumentFile[];
}

export interface CheckedStatement {
  statement: Statement;
  companions: Companions;
  content: ContentOutcome;
  /** The judgement for each signature, or undefined if that signature did not verify. */
  trust: (Judgement | undefined)[];
  claimed: ClaimsOutcome;
  logs: ReceiptsOutcome;
  stamps: Required<Outcome>;
  /** The earliest time that a trusted log or timestamp gives. */
  loggedAt: Date | undefined;
}

/**
 * Whether a trusted issuer or log vouches for the payload. A log cannot vouch for a detached payload, because it sees
 * only the message. Only the signature links the file to the message, and anyone can compute a key under which a given
 * ECDSA signature verifies for a different file.
 */
export function isPayloadVouched({ statement, trust, logs }: CheckedStatement): boolean {
  if (trust.some((judgement) => judgement?.vouched.length)) return true;
  return logs.witnesses.length > 0 && statement.message.payload !== null;
}
