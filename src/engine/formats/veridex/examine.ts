import { mapConcurrently } from '../../collections.ts';
import { type JsonObject, isJsonObject, parseJson } from '../../encoding/json.ts';
import { quote } from '../../encoding/wording.ts';
import { MalformedError, attempt, orUndefined } from '../../errors.ts';
import { type Examination, type Finding, newFinding } from '../../finding/finding.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { fail, note, unverified } from '../../report/checks.ts';
import type { Check } from '../../report/result.ts';
import { toEntry } from '../../trust/entry.ts';
import { readLogRoot } from '../../trust/readers/log-root.ts';
import type { Context, Recognised } from '../format.ts';
import { checkAudit, isAuditExport } from './check-audit.ts';
import type { Roots } from './check-proof.ts';
import { checkReceipt } from './check-receipt.ts';
import {
  ASK_THE_OPERATOR,
  HASH_RULES,
  NOT_CHECKED,
  WHY_UNVERIFIABLE,
  describeClaim,
  unsignedFields,
} from './report-wording.ts';
import { type Kind, kindOf } from './shapes.ts';
import { newTextMatcher } from './texts.ts';

interface Document {
  file: EvidenceFile;
  json: JsonObject;
  kind: Kind;
}

/** `likelyFiles` are the `candidates` that have one of VeridexCore's member names. */
export async function recogniseVeridex(
  likelyFiles: readonly EvidenceFile[],
  candidates: readonly EvidenceFile[],
  { judge, unwrap }: Context,
): Promise<Recognised> {
  const files = await mapConcurrently(likelyFiles, unwrap);
  const exports = new Set(files.filter(isAuditExport));
  const rest = files.filter((file) => !exports.has(file));
  const documents = (await mapConcurrently(rest, readDocument)).filter((document) => document !== undefined);
  const saved = documents.filter(({ kind }) => kind === 'root');

  const roots = { judge, supplied: saved.flatMap(suppliedRoots) };
  const ours = new Set([...exports, ...documents.map(({ file }) => file)]);
  const hasReceipts = documents.some(({ kind }) => kind !== 'root' && kind !== 'answer');
  const matchTexts = await newTextMatcher(hasReceipts ? candidates.filter((file) => !ours.has(file)) : []);

  const findings: Finding[] = [];
  for (const { file, json, kind } of documents) {
    if (kind === 'root') continue;
    const finding = kind === 'answer' ? explainAnswer(file, json) : checkReceipt(file, json, kind, roots, matchTexts);
    findings.push({ ...finding, checks: [...(await checkRepeatedNames(file)), ...finding.checks] });
  }
  for (const file of exports) findings.push(await checkAudit(file));

  // Roots get their own findings only if nothing else was supplied. Otherwise they are untrusted companions.
  const examination: Examination =
    saved.length === candidates.length
      ? { findings: saved.map(explainRoot) }
      : { findings, remarks: saved.map(({ file }) => [file, rootCheck(file)]) };
  return { evidence: findings.flatMap((finding) => finding.files), check: () => Promise.resolve(examination) };
}

async function readDocument(file: EvidenceFile): Promise<Document | undefined> {
  const json = await file.json();
  if (!isJsonObject(json)) return undefined;
  const kind = kindOf(json);
  return kind && { file, json, kind };
}

/** Fails a file with a repeated member name, because different JSON parsers may pick different values. */
async function checkRepeatedNames(file: EvidenceFile): Promise<Check[]> {
  const text = await file.text();
  const strict = attempt(() => parseJson(text));
  return strict instanceof MalformedError ? [fail('veridex.repeated', `It is ambiguous: ${strict.message}.`)] : [];
}

function suppliedRoots({ file, json }: Document): Roots['supplied'] {
  const found = orUndefined(attempt(() => readLogRoot({ json }))) ?? [];
  return found.map((material) => ({ size: json.log_size, entry: toEntry(material, file.name) }));
}

function rootCheck({ path }: EvidenceFile): Check {
  return unverified(
    'veridex.root',
    `${quote(path)} is the root of a VeridexCore log. It is not signed, and proves nothing alone.`,
    {
      text: 'If you got it from the operator yourself, add it to your trusted keys (on the command line, --trust). Then add a receipt.',
      action: 'open-trust',
    },
  );
}

function explainRoot({ file, json }: Document): Finding {
  const fields = { Root: json.root, 'Entries in the log': json.log_size, Time: json.timestamp };
  return explanatoryFinding(file, 'VeridexCore log root', json, [rootCheck(file)], fields);
}

function explainAnswer(file: EvidenceFile, json: JsonObject): Finding {
  const checks = [
    unverified(
      HASH_RULES,
      `This is a saved answer from the service, which cannot be verified: ${WHY_UNVERIFIABLE}.`,
      ASK_THE_OPERATOR,
    ),
    note('veridex.claim', describeClaim(json, 'is_valid')),
  ];
  const fields = {
    'Digest of the receipt': json.receipt_digest,
    'Position, from 0': json.log_index,
    'Entries in the log': json.log_size,
    Root: json.merkle_root,
  };
  return explanatoryFinding(file, 'VeridexCore’s answer about a package', json, checks, fields);
}

function explanatoryFinding(
  file: EvidenceFile,
  title: string,
  claims: JsonObject,
  checks: Check[],
  fields: JsonObject,
): Finding {
  const exhibits = [unsignedFields('What it says', fields, true)];
  return newFinding({ format: 'veridex', title, files: [file], checks, notChecked: NOT_CHECKED, claims, exhibits });
}
