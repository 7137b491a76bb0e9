// From the files of a drop to one finding for each statement, with its payload and its receipts.
import { mapConcurrently } from '../../collections.ts';
import type { Drop } from '../../intake/drop.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { inFile } from '../../limits.ts';
import type { Omission } from '../../report/result.ts';
import { type Context, type Examination, type Finding, newFinding } from '../format.ts';
import type { Ledger } from '../ledger.ts';
import { checkStatement } from './check-statement.ts';
import { findPayloads } from './find-payloads.ts';
import { type BrokenFile, gather } from './gather.ts';
import { filesOfOtherFormats } from './guess-payloads.ts';
import { Keyring } from './keyring.ts';
import { documentFinding, explainDocument, needsReport, pointToKeys } from './log-answers.ts';
import { checkLoneReceipt } from './lone-receipt.ts';
import { type Statement, openStatement } from './statement.ts';
import { pairReceipts } from './tie-receipts.ts';

/** WebCrypto works on other threads, so many small checks overlap well. Large ones would only crowd the memory. */
const WIDTH = { small: 32, large: 2 };
const LARGE_BYTES = 4 * 1024 * 1024;

export async function examineCose(
  files: readonly EvidenceFile[],
  drop: Drop,
  context: Context,
  earlier: Ledger,
): Promise<Examination> {
  const gathered = await gather(files);
  const { receipts, broken } = gathered;
  const evidence = new Set([...gathered.statements, ...receipts, ...broken].map(({ file }) => file));
  const others = gathered.statements.length + receipts.length > 0 ? drop.candidates : [];
  const keyring = await Keyring.open(
    context.trust,
    others.filter((file) => !evidence.has(file)),
  );
  const statements = await mapConcurrently(gathered.statements, (source) =>
    inFile(source.file.path, () => openStatement(source, keyring)),
  );

  const answers = gathered.documents.map(({ file }) => file);
  const spokenFor = [...answers, ...filesOfOtherFormats(drop, earlier)];
  const payloads = await findPayloads(statements, evidence, spokenFor, drop, context.aad);
  const payloadFiles = new Set([...payloads.values()].map(({ file }) => file));
  const documents = gathered.documents.filter(({ file }) => !payloadFiles.has(file));
  const paired = await pairReceipts(receipts, statements, keyring);
  // A service's answer does not say which statement it is about.
  const [attached, loose] = statements.length === 1 ? [documents, []] : [[], documents];

  const checked = new Map<Statement, Finding>();
  const check = async (statement: Statement): Promise<void> => {
    const companions = { payload: payloads.get(statement), receipts: paired.get(statement) ?? [], documents: attached };
    checked.set(
      statement,
      await inFile(statement.file.path, () => checkStatement(statement, companions, keyring, context)),
    );
  };
  const isLarge = (statement: Statement): boolean =>
    statement.file.size + (payloads.get(statement)?.file.size ?? 0) > LARGE_BYTES;
  const small = statements.filter((statement) => !isLarge(statement));
  await mapConcurrently(statements.filter(isLarge), check, WIDTH.large);
  await mapConcurrently(small, check, WIDTH.small);

  const lone = await mapConcurrently(paired.get(undefined) ?? [], (receipt) => checkLoneReceipt(receipt, keyring));
  const findings = [...statements.flatMap((statement) => checked.get(statement) ?? []), ...lone];
  return {
    findings: [
      ...findings.map((finding) => pointToKeys(finding, documents)),
      ...broken.map(brokenFinding),
      ...loose.filter(({ document }) => needsReport(document)).map(documentFinding),
    ],
    remarks: loose.map(({ file, document }) => [file, explainDocument(document, false)]),
  };
}

function brokenFinding({ file, problem }: BrokenFile): Finding {
  const notChecked: Omission[] = [
    { code: 'cose.unread', message: 'As it cannot be read, no signature or file was checked.' },
  ];
  return newFinding({ format: 'cose', title: 'Unreadable COSE file', files: [file], checks: [problem], notChecked });
}
