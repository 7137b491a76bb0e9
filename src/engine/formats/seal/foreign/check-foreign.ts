// Other issuers' seals: the same four sealed fields, but artwork and hashing rules that are not published.
import { sha256Hex } from '../../../crypto/hash.ts';
import { asString, isJsonObject, parseJsonKeepingNumbers } from '../../../encoding/json.ts';
import { quote } from '../../../encoding/wording.ts';
import { asMalformed, orUndefined } from '../../../errors.ts';
import { type Finding, newFinding } from '../../../finding/finding.ts';
import { type Outcome, combine } from '../../../finding/outcome.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import type { Pairs } from '../../../pairing/pairs.ts';
import { fail, missing } from '../../../report/checks.ts';
import type { Context } from '../../format.ts';
import { canonicalJson, canonicalVariants } from '../canonical-json.ts';
import { checkAnyOutputCompared, checkForeignFileSet } from '../check-file-set.ts';
import { compareManifests } from '../check-manifest.ts';
import { SEAL_LIMITATIONS } from '../check-seal.ts';
import { hashOrUndefined } from '../hashes.ts';
import { type ListedFiles, normalizeHash } from '../listed-files.ts';
import { parseSignature } from '../record.ts';
import { type Seal, sealFiles } from '../seal.ts';
import { type ForeignRecord, checkSignatures, issuedAtOf } from './signature.ts';

export async function checkForeignBundle(
  seal: Seal,
  listedFiles: ListedFiles,
  pairs: Pairs,
  context: Context,
): Promise<Finding> {
  const { recordFiles, signatureFiles, companions, run } = seal;
  let record: ForeignRecord = {};
  const outcomes: Outcome[] = [];
  try {
    const json = parseJsonKeepingNumbers((await recordFiles[0]?.text()) ?? '');
    if (isJsonObject(json)) record = json;
    const signatures = await Promise.all(signatureFiles.map(async (file) => parseSignature(await file.bytes())));
    const own = context.keyring.supplied.filter(
      ({ file, certificate }) => companions.includes(file) && /\.pem$/i.test(file.name) && !certificate,
    );
    outcomes.push(
      await checkSignatures(
        record,
        signatures,
        own.map(({ key }) => key),
        context,
      ),
    );
  } catch (error) {
    const checks = [fail('seal.record', `The seal’s record or signature is broken: ${asMalformed(error).message}.`)];
    return foreignFinding(record, sealFiles(seal), [{ checks }]);
  }

  const manifestHash = normalizeHash(asString(record.run_manifest_sha256) ?? '');
  const outputs = await checkForeignFileSet(listedFiles.output, pairs);
  outcomes.push(
    await compareManifests(
      run.manifests,
      manifestHash,
      await Promise.all(run.manifests.map((file) => foreignManifestHash(file, manifestHash))),
    ),
    outputs,
    await checkForeignFileSet(listedFiles.input, pairs),
    await checkAnyOutputCompared(seal, listedFiles, outputs, pairs),
  );
  return foreignFinding(record, sealFiles(seal), outcomes);
}

/**
 * Another issuer's ring and barcode cannot be read, so the finding always has a `missing` check and is PARTIAL at best.
 */
export function foreignFinding(record: ForeignRecord, files: EvidenceFile[], outcomes: Outcome[]): Finding {
  const message =
    'It is signed by a key that you trust, but this issuer’s ring and barcode are unpublished and cannot be checked.';
  const next = { text: 'To rely on the picture too, ask the issuer for a seal in the open seal1 format.' };
  const checked = combine(outcomes);
  const trusted = checked.vouched.length > 0;
  const unread = 'This issuer’s ring and barcode are unpublished and cannot be checked.';
  const outcome = combine([
    checked,
    {
      checks: [missing('seal.channels', trusted ? message : unread, next)],
      notChecked: [{ code: 'seal.channels', message: unread }, ...SEAL_LIMITATIONS],
    },
  ]);
  const fields = Object.entries(record).map(([label, value]) => ({
    label,
    value: asString(value) ?? canonicalJson(value),
  }));
  const runId = asString(record.run_id);
  const issuedAt = issuedAtOf(record);
  return newFinding({
    format: 'seal',
    title: `Another issuer’s seal${runId === undefined ? '' : ` of run ${quote(runId)}`}`,
    files,
    ...outcome,
    requires: { vouching: ['seal.signature', 'seal.trust'], complete: ['seal.channels'] },
    claims: Object.fromEntries(fields.map(({ label, value }) => [label, value])),
    exhibits: [{ kind: 'fields', title: 'The record', signed: outcome.signers.length > 0, fields }],
    facts: {
      ...(runId !== undefined && { subject: runId }),
      ...(issuedAt && { issuedAt }),
    },
  });
}

/** The hash of the manifest's canonical JSON where that is what was sealed, and otherwise of its bytes. */
async function foreignManifestHash(file: EvidenceFile, sealed: string): Promise<string | undefined> {
  const json = orUndefined(await file.text().then(parseJsonKeepingNumbers).catch(asMalformed));
  return json !== undefined && canonicalVariants(json).map(sha256Hex).includes(sealed) ? sealed : hashOrUndefined(file);
}
