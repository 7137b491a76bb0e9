// All that the checks of one statement found, from which its report and its facts are made.
import type { Outcome } from '../../finding/outcome.ts';
import type { Judgement } from '../../trust/judge.ts';
import type { ReceiptsOutcome } from '../../witness/receipts/check.ts';
import type { ClaimsOutcome } from './check-claims.ts';
import type { ContentOutcome } from './check-content.ts';
import type { DocumentFile, ReceiptFile } from './gather.ts';
import type { Statement } from './statement.ts';

/** What was dropped with a statement and belongs to it. */
export interface Companions {
  receipts: ReceiptFile[];
  documents: DocumentFile[];
}

export interface Checked {
  statement: Statement;
  companions: Companions;
  content: ContentOutcome;
  /** For each signature, where it is good. */
  trust: (Judgement | undefined)[];
  claimed: ClaimsOutcome;
  logs: ReceiptsOutcome;
  stamps: Required<Outcome>;
  /** The earliest time that a trusted log or timestamp gives. */
  loggedAt: Date | undefined;
}

/**
 * A log sees only what the message holds. A detached file is tied to that by the signature alone, and anyone can find
 * a key under which a given ECDSA signature fits another file.
 */
export function isPayloadVouched({ statement, trust, logs }: Checked): boolean {
  if (trust.some((judgement) => judgement?.vouched.length)) return true;
  return logs.witnesses.length > 0 && statement.message.payload !== null;
}
