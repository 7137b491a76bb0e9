// Checks a CPOE's evidence chain against the records themselves, or against inclusion receipts for single records.
import { listAt, numberAt, objectAt, textAt, valueAt } from '../../encoding/json-path.ts';
import type { Json, JsonObject } from '../../encoding/json.ts';
import { count, quote, quoteAll } from '../../encoding/wording.ts';
import type { Outcome } from '../../finding/outcome.ts';
import { fail, missing, pass } from '../../report/checks.ts';
import type { Check, Omission } from '../../report/result.ts';
import { type EvidenceChainFile, type EvidenceReceipts, coverageOf } from './companions.ts';
import type { Cpoe } from './cpoe.ts';
import { merkleRoot, parentHash } from './hashing.ts';

export const EVIDENCE = 'corsair.evidence';
const LABELS = { chainType: 'hash-linked', algorithm: 'sha256', canonicalization: 'sorted-json-v1' };

export function checkEvidence({ subject }: Cpoe, files: readonly EvidenceChainFile[]): Outcome {
  const stated = objectAt(subject, 'evidenceChain');
  if (files.length === 0) {
    const message = 'The chain of evidence that the CPOE names was not supplied.';
    return { notChecked: stated.recordCount ? [{ code: EVIDENCE, message }] : [] };
  }
  const parts = new Set(listAt(stated, 'chains').map((part) => chainIdOf(part)));
  const isPart = ({ digest, records }: EvidenceChainFile): boolean =>
    parts.has(chainIdOf({ chainDigest: digest, recordCount: records }));
  const check = compareWithStatedChain(stated, files, isPart, parts.size);
  const message = 'Some evidence records have members beyond those that their hashes cover.';
  const extras: Omission[] = files.some((one) => one.hasExtras) ? [{ code: `${EVIDENCE}-extras`, message }] : [];
  return {
    checks: [check],
    notChecked: extras,
    covered: files.map(({ file }) => file),
    coverage: files.map((one) =>
      coverageOf(one.file, 'evidence', check.status !== 'fail' || (!one.fault && isPart(one))),
    ),
  };
}

/** Identifies one file of a chain. The digest alone is not enough: repeating the last record can leave it unchanged. */
function chainIdOf(chain: Json): string {
  return JSON.stringify([valueAt(chain, 'chainDigest'), valueAt(chain, 'recordCount')]);
}

function compareWithStatedChain(
  stated: JsonObject,
  files: readonly EvidenceChainFile[],
  isPart: (file: EvidenceChainFile) => boolean,
  parts: number,
): Check {
  const broken = files.find(({ fault }) => fault);
  if (broken) return fail(`${EVIDENCE}-record`, `${quote(broken.file.path)} was changed: ${broken.fault ?? ''}.`);
  const names = quoteAll(files.map(({ file }) => file.path));
  if (Object.entries(LABELS).some(([name, value]) => stated[name] !== value)) {
    return fail(EVIDENCE, `The CPOE names no chain of evidence of the kind in ${names}.`);
  }

  const isWhole = (set: readonly EvidenceChainFile[]): boolean =>
    set.reduce((sum, { records }) => sum + records, 0) === stated.recordCount &&
    merkleRoot(set.map(({ digest }) => digest).sort()) === stated.chainDigest;
  const distinct = [...new Map(files.map((file) => [file.digest, file])).values()];
  if (isWhole(files) || isWhole(distinct)) {
    return pass(EVIDENCE, `The chain of evidence is whole: ${count(Number(stated.recordCount), 'record')} checked.`);
  }
  if (files.every(isPart) && distinct.length < parts) {
    const next = { text: 'Add the other files of the evidence chain.', action: 'add-files' } as const;
    return missing(
      EVIDENCE,
      `The evidence that was supplied matches, but it is only ${distinct.length} of ${parts} files.`,
      next,
    );
  }
  return fail(
    EVIDENCE,
    `The evidence in ${names} is not what the CPOE names: records were added, removed or replaced.`,
  );
}

export function checkEvidenceReceipts({ subject }: Cpoe, { file, receipts }: EvidenceReceipts): Outcome {
  const code = `${EVIDENCE}-receipt`;
  const stated = objectAt(subject, 'evidenceChain');
  const wrong = receipts.findIndex((receipt) => !provesRecord(receipt, stated));
  const name = quote(file.path);
  const message = 'An evidence receipt holds a record’s hash, not the record. Whatever else it says is not signed.';
  return {
    checks: [
      wrong < 0
        ? pass(code, `${name} places ${count(receipts.length, 'record')} in the CPOE’s chain of evidence.`)
        : fail(code, `Receipt ${wrong + 1} in ${name} does not lead to the CPOE’s chain of evidence.`),
    ],
    notChecked: [{ code, message, files: [file.path] }],
    coverage: [coverageOf(file, 'evidence receipt', wrong < 0)],
  };
}

function provesRecord(receipt: Json, stated: JsonObject): boolean {
  const isHash = (text: string): boolean => /^[0-9a-f]{64}$/.test(text);
  const steps = listAt(receipt, 'proof');
  // Require a path of full height. Leaves and inner nodes are hashed alike, so a shorter path could pass an inner node
  // off as a record.
  const height = Math.ceil(Math.log2(numberAt(stated, 'recordCount') ?? NaN));
  if (listAt(stated, 'chains').length > 1 || steps.length !== height) return false;

  let node = textAt(receipt, 'recordHash') ?? '';
  for (const step of steps) {
    const [hash = '', direction] = [textAt(step, 'hash'), textAt(step, 'direction')];
    if (!isHash(node) || !isHash(hash) || (direction !== 'left' && direction !== 'right')) return false;
    node = direction === 'left' ? parentHash(hash, node) : parentHash(node, hash);
  }
  const chain = objectAt(receipt, 'chain');
  return node === chain.chainDigest && node === stated.chainDigest && chain.chainVerified === true;
}
