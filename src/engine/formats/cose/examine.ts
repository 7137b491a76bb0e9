// Turns the COSE files of a drop into one finding per statement, including its payload and receipts.
import { groupBy, mapConcurrently } from '../../collections.ts';
import { type Examination, type Finding, newFinding } from '../../finding/finding.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { inFile } from '../../limits.ts';
import type { Pairs } from '../../pairing/pairs.ts';
import { tie } from '../../pairing/tie.ts';
import type { Omission } from '../../report/result.ts';
import type { Context, Recognised } from '../format.ts';
import { pairingOf } from './check-content.ts';
import { checkStatement } from './check-statement.ts';
import { type BrokenFile, type Gathered, gather } from './gather.ts';
import { checkLoneReceipt } from './lone-receipt.ts';
import { type PayloadWant, payloadWantOf } from './payload.ts';
import { documentFinding, explainDocument, needsReport, withLogKeyUrls } from './service-documents.ts';
import { type Statement, openStatement } from './statement.ts';
import { tieReceipts } from './tie-receipts.ts';

/**
 * How many statements to check at once. WebCrypto runs on other threads, so small checks overlap well. Running many
 * large ones would only use more memory.
 */
const CONCURRENCY = { small: 32, large: 2 };
const LARGE_BYTES = 4 * 1024 * 1024;

export async function recogniseCose(files: readonly EvidenceFile[], context: Context): Promise<Recognised> {
  const gathered = await gather(files);
  const statements = await mapConcurrently(gathered.statements, (source) =>
    inFile(source.file.path, () => openStatement(source, context.keyring)),
  );
  const payloads = new Map<Statement, PayloadWant | undefined>();
  return {
    evidence: [...statements, ...gathered.broken].map(({ file }) => file),
    companions: [...gathered.receipts, ...gathered.documents].map(({ file }) => file),
    wants(layout) {
      for (const statement of statements) payloads.set(statement, payloadWantOf(statement, layout, context.aad));
      return [...payloads.values()].filter((payload) => payload !== undefined);
    },
    check: (pairs) => checkAll(gathered, payloads, pairs, context),
  };
}

async function checkAll(
  { receipts, broken, documents: answers }: Gathered,
  payloads: ReadonlyMap<Statement, PayloadWant | undefined>,
  pairs: Pairs,
  context: Context,
): Promise<Examination> {
  const statements = [...payloads.keys()];
  const paired = await tieReceipts(receipts, statements, context.keyring);
  // A service's answer does not say which statement it is about.
  const documents = answers.filter(({ file }) => !pairs.isTaken(file));
  const owners = await tie(documents, statements, {});
  const documentsOf = groupBy(documents, (document) => owners.get(document)?.[0]);
  const loose = documentsOf.get(undefined) ?? [];

  const checked = new Map<Statement, Finding>();
  const check = async (statement: Statement): Promise<void> => {
    const companions = { receipts: paired.get(statement) ?? [], documents: documentsOf.get(statement) ?? [] };
    const task = (): Promise<Finding> => checkStatement(statement, payloads.get(statement), companions, pairs, context);
    checked.set(statement, await inFile(statement.file.path, task));
  };
  const isLarge = (statement: Statement): boolean =>
    statement.file.size + (pairingOf(payloads.get(statement), pairs)?.file.size ?? 0) > LARGE_BYTES;
  const small = statements.filter((statement) => !isLarge(statement));
  await mapConcurrently(statements.filter(isLarge), check, CONCURRENCY.large);
  await mapConcurrently(small, check, CONCURRENCY.small);

  const lone = await mapConcurrently(paired.get(undefined) ?? [], (receipt) => checkLoneReceipt(receipt, context));
  const findings = [...statements.flatMap((statement) => checked.get(statement) ?? []), ...lone];
  return {
    findings: [
      ...findings.map((finding) => withLogKeyUrls(finding, documents)),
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
