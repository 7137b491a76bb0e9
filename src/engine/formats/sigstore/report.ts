// Builds the finding for one artifact. If any of its bundles fails a check, that bundle is reported; otherwise the best
// one is.
import { firstOfEach } from '../../collections.ts';
import { toBase64 } from '../../encoding/bytes.ts';
import type { JsonObject } from '../../encoding/json.ts';
import { count, quote, quoteAll, singularOrPlural } from '../../encoding/wording.ts';
import type { StatedFacts } from '../../finding/facts.ts';
import { type Finding, newFinding } from '../../finding/finding.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import type { CoverageOutcome } from '../../pairing/coverage.ts';
import { isArchiveName } from '../../pairing/kinds.ts';
import { missing } from '../../report/checks.ts';
import type { Exhibit } from '../../report/exhibit.ts';
import { fieldsOf } from '../../report/fields.ts';
import type { Omission } from '../../report/result.ts';
import { type Requirements, hasPassed } from '../../report/verdict.ts';
import { IN_TOTO } from './bundle.ts';
import { type CheckedBundle, isPublishAttestation } from './check-bundle.ts';

const REQUIRES: Requirements = {
  vouching: ['sigstore.signature', 'sigstore.time', 'sigstore.trust'],
  complete: ['sigstore.artifact'],
};
const BUILD_PROVENANCE = /^https:\/\/slsa\.dev\/provenance\//;
const MAX_SHOWN_BYTES = 1024 * 1024;
const MAX_LISTED_BUNDLES = 10;
const NO_DIGEST = missing('sigstore.artifact', 'It names no file by a digest that Sealcheck accepts.', {
  text: 'Ask the signer for an attestation with a SHA-256.',
});
const STANDARD_OMISSIONS: Omission[] = [
  {
    code: 'sigstore.meaning',
    message: 'That the code is safe, that the signer’s claims are true, or that its account was not taken over.',
  },
  {
    code: 'sigstore.root-age',
    message:
      'Whether a key of the root has been withdrawn since your copy was saved, or the log shows everyone the same entries.',
  },
];

/** `absent` are the other artifacts that these files name. */
export function toFinding(
  files: EvidenceFile[],
  bundles: readonly CheckedBundle[],
  artifact: CoverageOutcome,
  absent: readonly string[],
): Finding {
  const [best, ...others] = bundles.toSorted((a, b) => rankOf(a) - rankOf(b));
  if (!best) throw new Error('a report has a bundle');
  const [file] = artifact.covered;
  const compared = artifact.checks.length > 0 || !best.bundle ? artifact.checks : [NO_DIGEST];
  const isVouched = best.vouched.length > 0;
  return newFinding({
    format: 'sigstore',
    title: best.bundle?.envelope ? 'Sigstore attestation' : 'Sigstore signature',
    files,
    ...artifact,
    checks: firstOfEach([...best.checks, ...compared], ({ message }) => message),
    requires: REQUIRES,
    verifiedSummary: assuranceOf(best, file),
    vouched: best.vouched,
    // A log records anyone's signature, so count witnesses only if the signer is trusted.
    witnesses: isVouched ? best.witnesses : [],
    scope: hasPassed(compared, 'sigstore.artifact') ? 'content' : 'seal',
    signers: best.signers,
    notChecked: [...STANDARD_OMISSIONS, ...best.notChecked, ...omissionsOf(others, absent, file)],
    claims: claimsOf(best),
    exhibits: [...exhibitsOf(best), ...best.exhibits],
    facts: isVouched ? factsOf(best) : {},
  });
}

/**
 * Sort key; the lowest is reported. Failures come first, then bundles by how few checks did not pass. Build provenance
 * wins a tie, as it says the most. Unsupported bundles and npm publish attestations come last.
 */
function rankOf({ checks, bundle }: CheckedBundle): number {
  if (checks.some(({ status }) => status === 'fail')) return -1;
  if (!bundle || isPublishAttestation(bundle)) return Number.MAX_SAFE_INTEGER;
  const notPassedCount = checks.filter(({ status }) => status !== 'pass').length;
  return 2 * notPassedCount + (BUILD_PROVENANCE.test(bundle.envelope?.predicateType ?? '') ? 0 : 1);
}

function assuranceOf({ bundle, origin = {}, vouched }: CheckedBundle, file: EvidenceFile | undefined): string {
  const { repository, commit, workflow, subject, ref, isRelease } = origin;
  const [name, caveat] = [quote(file?.name ?? ''), 'This does not make the code safe.'];
  if (isRelease)
    return `${name} belongs to the release ${quote(ref ?? '')} of ${quote(repository ?? '')}, and is unchanged. This shows neither who built it nor that it is safe.`;
  if (!repository)
    return `${name} was signed by ${quote(subject ?? vouched[0]?.name ?? '')}, and is unchanged since. ${caveat}`;
  // Say "built" only for build provenance: a workflow can also sign a file that it did not build.
  const lead = BUILD_PROVENANCE.test(bundle?.envelope?.predicateType ?? '') ? 'Built from' : 'Signed from';
  const [path = ''] = (workflow ?? subject ?? '').split('@');
  const by = path.startsWith(`${repository}/`) ? path.slice(repository.length).replace(/^\/+/, '') : path;
  return `${lead} ${quote(repository)}${commit ? ` at ${quote(commit.slice(0, 12))}` : ''} by ${quote(by)}: ${name} is unchanged since. ${caveat}`;
}

function omissionsOf(
  others: readonly CheckedBundle[],
  absent: readonly string[],
  file: EvidenceFile | undefined,
): Omission[] {
  const omissions = others.slice(0, MAX_LISTED_BUNDLES).map(({ checks, bundle }): Omission => {
    const doubt =
      checks.find(({ code }) => code === 'sigstore.registry') ?? checks.find(({ status }) => status !== 'pass');
    const type = bundle?.envelope ? `, of the type ${quote(bundle.envelope.predicateType)},` : '';
    return {
      code: 'sigstore.other-bundle',
      message: `Another bundle${type} did not decide. ${doubt?.message ?? 'It passed its checks too.'}`,
    };
  });
  const more = others.length - MAX_LISTED_BUNDLES;
  if (more > 0) omissions.push({ code: 'sigstore.other-bundle', message: `Nor did ${count(more, 'further bundle')}.` });
  if (absent.length > 0) {
    omissions.push({
      code: 'sigstore.other-subjects',
      message: `${quoteAll(absent)} ${singularOrPlural(absent.length, 'is', 'are')} named as well, but not here.`,
    });
  }
  if (file && isArchiveName(file.name)) {
    omissions.push({
      code: 'sigstore.archive',
      message: 'The signature is over the archive as a whole, and says nothing of any evidence inside it.',
    });
  }
  return omissions;
}

function claimsOf({ bundle, origin }: CheckedBundle): JsonObject {
  const values = { ...origin, predicateType: bundle?.envelope?.predicateType };
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined));
}

function factsOf({ bundle, origin }: CheckedBundle): StatedFacts {
  const statement = bundle?.envelope?.statement;
  return {
    issuer: origin?.issuer,
    subject: origin?.subject,
    payload: statement ? { contentType: IN_TOTO, json: () => Promise.resolve(statement) } : undefined,
  };
}

function exhibitsOf({ bundle, origin = {}, signedAt, checks }: CheckedBundle): Exhibit[] {
  if (!bundle) return [];
  const { envelope } = bundle;
  const signed = hasPassed(checks, 'sigstore.signature');
  const fields = fieldsOf({
    Repository: origin.repository,
    Commit: origin.commit,
    'Branch or tag': origin.ref,
    [origin.workflow ? 'Workflow' : 'Signer']: origin.workflow ?? origin.subject,
    'Logged in at': origin.issuer,
    'Started by': origin.trigger,
    Runner: origin.runner,
    Run: origin.run,
    Signed: signedAt,
    'Kind of claim': envelope?.predicateType,
  });
  const isCertified = signed && (!bundle.certificate || hasPassed(checks, 'sigstore.authority'));
  const said: Exhibit[] =
    fields.length > 0 ? [{ kind: 'fields', title: 'What it says', signed: isCertified, prominent: true, fields }] : [];
  if (!envelope || envelope.payload.length > MAX_SHOWN_BYTES) return said;
  const preview = JSON.stringify(envelope.statement, undefined, 2)
    .split('\n', 40)
    .map((line) => line.slice(0, 200));
  return [
    ...said,
    {
      kind: 'bytes',
      title: 'The signer’s claim',
      signed,
      fileName: 'statement.json',
      size: envelope.payload.length,
      base64: toBase64(envelope.payload),
      preview,
    },
  ];
}
