import { quote, quoteAll } from '../../encoding/wording.ts';
import { MalformedError } from '../../errors.ts';
import type { StatedFacts } from '../../finding/facts.ts';
import { type Finding, newFinding } from '../../finding/finding.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { coverageRow } from '../../pairing/coverage.ts';
import { fail, note, unverified } from '../../report/checks.ts';
import type { CoveredFile, Omission } from '../../report/result.ts';
import type { Requirements } from '../../report/verdict.ts';
import type { Context } from '../format.ts';
import { UnusableEnvelopeError } from './carriers/envelope.ts';
import { exhibitsOf } from './exhibits.ts';
import { isBound } from './gates/binding.ts';
import { createdAt } from './gates/fields.ts';
import { payloadOf, unsignedMembers } from './gates/payload.ts';
import { signatureOutcomeOf } from './gates/signature-outcome.ts';
import { type RootStanding, checkStanding } from './gates/standing.ts';
import type { Inspection } from './inspect.ts';

const REQUIRES: Requirements = {
  vouching: ['receiz.signature', 'receiz.certificate', 'receiz.trust'],
  complete: ['receiz.binding', 'receiz.certificate-period', 'receiz.fields', 'receiz.proof', 'receiz.anchor'],
};

const RECEIZ_LIMITATIONS: Omission[] = [
  {
    code: 'receiz.signer',
    message:
      'Who sealed it. A device’s certificate names nobody, anyone can enrol a device, and Receiz has no way to revoke one.',
  },
  { code: 'receiz.meaning', message: 'Whether the content is true, and the name under which the file arrived.' },
  {
    code: 'receiz.time',
    message: 'The time of sealing is the signer’s own claim. No log or time service confirms it.',
  },
  { code: 'receiz.proof', message: 'The Groth16 proof says nothing about the content, the signer or the time.' },
];

export async function checkFile(
  file: EvidenceFile,
  inspection: Inspection | MalformedError,
  context: Context,
): Promise<Finding> {
  if (inspection instanceof MalformedError) return unreadableFinding(file, inspection);
  const { carrier, binding, signature, others } = inspection;
  const { bundle } = carrier;
  const { certificate, verifies } = signature;
  const standing: RootStanding = certificate
    ? await checkStanding(bundle, certificate, context)
    : { checks: [], vouched: [] };
  const signatureChecks = [...signature.checks, ...standing.checks];
  const vendorOutcome = signatureOutcomeOf(signatureChecks);
  const outcomeNote = note(
    'receiz.outcome',
    `Receiz’s word for the signature alone, whatever the other checks say, is “${vendorOutcome}”.`,
  );
  const signer = verifies ? standing.signer : undefined;
  return newFinding({
    format: 'receiz',
    title: titleOf(file),
    files: [file],
    covered: [file],
    checks: [...binding.checks, ...signatureChecks, ...others.checks, outcomeNote],
    requires: REQUIRES,
    verifiedSummary: `Unchanged since it was sealed by a device enrolled under ${quote(signer?.name ?? '')}; the seal does not say whose device.`,
    scope: binding.actual === undefined ? 'seal' : 'content',
    signers: signer ? [signer] : [],
    notChecked: omissionsOf(inspection),
    claims: { ...payloadOf(bundle), signatureOutcome: vendorOutcome },
    coverage: [coverageOf(file, inspection)],
    exhibits: await exhibitsOf(inspection, standing),
    vouched: verifies ? standing.vouched : [],
    facts: statedFacts(inspection),
  });
}

function titleOf(file: EvidenceFile): string {
  return `Receiz seal of ${quote(file.name)}`;
}

function unreadableFinding(file: EvidenceFile, problem: MalformedError): Finding {
  const check =
    problem instanceof UnusableEnvelopeError
      ? unverified('receiz.envelope', `The Receiz envelope cannot be read: ${problem.message}.`, {
          text: 'Ask the issuer for the file again, in an envelope of version 1.',
        })
      : fail('receiz.carrier', `The file’s Receiz seal cannot be read: ${problem.message}.`);
  const notChecked: Omission[] = [
    { code: 'receiz.carrier', message: 'Without a readable seal, no signature or content could be checked.' },
  ];
  return newFinding({ format: 'receiz', title: titleOf(file), files: [file], checks: [check], notChecked });
}

function omissionsOf({ carrier, binding, others }: Inspection): Omission[] {
  const names = Object.keys(unsignedMembers(carrier.bundle));
  const message = `Fields of the seal that are not signed: ${quoteAll(names)}.`;
  return [
    ...(carrier.unsigned ?? []),
    ...(binding.unsigned ?? []),
    ...(names.length > 0 ? [{ code: 'receiz.unsigned-members', message } as const] : []),
    ...others.notChecked,
    ...RECEIZ_LIMITATIONS,
  ];
}

function coverageOf(file: EvidenceFile, { binding }: Inspection): CoveredFile {
  const { checks, expected, actual } = binding;
  const differs = checks.some(({ status }) => status === 'fail');
  const status = differs ? 'differs' : actual === undefined ? 'unchecked' : 'match';
  return coverageRow(file, 'sealed', status, expected, actual);
}

function statedFacts({ carrier, binding, signature }: Inspection): StatedFacts {
  const { bundle, basis } = carrier;
  const json = async (): ReturnType<EvidenceFile['json']> => {
    await basis.loadHead();
    return basis.json();
  };
  return {
    issuer: signature.certificate?.issuerKid,
    issuedAt: createdAt(bundle),
    // Receiz signs no media type, so the content counts as JSON wherever it parses and all its bytes are signed.
    ...(isBound(binding) && !binding.unsigned?.length && { payload: { contentType: 'application/json', json } }),
  };
}
