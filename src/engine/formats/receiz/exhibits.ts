import { fingerprintOf } from '../../crypto/public-key.ts';
import { toBase64 } from '../../encoding/bytes.ts';
import type { JsonObject } from '../../encoding/json.ts';
import { formatTime } from '../../encoding/time.ts';
import { baseName } from '../../intake/paths.ts';
import type { BytesExhibit, ChainExhibit, ChainLink, Exhibit } from '../../report/exhibit.ts';
import { fieldsOf } from '../../report/fields.ts';
import type { Check } from '../../report/result.ts';
import type { Carrier } from './carriers/carrier.ts';
import { isBound } from './gates/binding.ts';
import type { Certificate } from './gates/certificate.ts';
import { createdAt } from './gates/fields.ts';
import { payloadOf, unsignedMembers } from './gates/payload.ts';
import type { RootStanding } from './gates/standing.ts';
import type { Inspection } from './inspect.ts';
import { membersOf, nonBlank } from './values.ts';

/** An envelope's content is copied into the report only up to this size. */
const MAX_CARRIED_BYTES = 8 * 1024 * 1024;

export async function exhibitsOf(inspection: Inspection, standing: RootStanding): Promise<Exhibit[]> {
  const { carrier, binding, signature, anchor, others } = inspection;
  const { bundle, label, basis } = carrier;
  const { certificate, verifies: signed } = signature;
  const contentSigned = signed && isBound(binding);
  const created = createdAt(bundle);
  const fields = fieldsOf({
    Statement: contentSigned ? anchor?.statement : undefined,
    Sealed: created ? formatTime(created) : bundle.ts,
    Code: bundle.code,
    'Sealed as': sealedName(bundle),
  });
  const unsigned = [...fieldsOf(label?.fields ?? {}), ...fieldsOf(unsignedMembers(bundle))];

  const exhibits: Exhibit[] = [{ kind: 'fields', title: 'What it says', signed, prominent: true, fields }];
  if (certificate) exhibits.push(chainOf(certificate, signature.checks, standing));
  if (label && basis.size <= MAX_CARRIED_BYTES) exhibits.push(await contentOf(carrier, contentSigned));
  exhibits.push(...others.exhibits, { kind: 'fields', title: 'The seal', signed, fields: fieldsOf(payloadOf(bundle)) });
  if (unsigned.length > 0) exhibits.push({ kind: 'fields', title: 'Beside the seal', signed: false, fields: unsigned });
  return exhibits;
}

function sealedName(bundle: JsonObject): string | undefined {
  return nonBlank(membersOf(membersOf(bundle.nativeRecordSeal).payload).filename);
}

/** The file name comes only from the signed seal. Anyone could change the envelope's name to that of a program. */
async function contentOf({ bundle, basis }: Carrier, signed: boolean): Promise<BytesExhibit> {
  const fileName = baseName((signed ? sealedName(bundle) : undefined) ?? '') || 'content.bin';
  return {
    kind: 'bytes',
    title: 'The content',
    signed,
    fileName,
    size: basis.size,
    base64: toBase64(await basis.bytes()),
  };
}

function chainOf(
  certificate: Certificate,
  deviceChecks: Check[],
  { checks, signer, vouched: [root] }: RootStanding,
): ChainExhibit {
  const device = linkOf('The signing device', deviceChecks, root ? 'pass' : 'unknown', {
    Fingerprint: fingerprintOf(certificate.device),
    Certificate: certificate.id,
    'Valid from': formatTime(new Date(certificate.issuedAtMs)),
    'Valid until': formatTime(new Date(certificate.expiresAtMs)),
  });
  const issuer = linkOf(signer?.name ?? 'The root key', checks, root ? 'trusted' : 'unknown', {
    'Key ID': certificate.issuerKid,
    Fingerprint: signer?.fingerprint,
  });
  return { kind: 'chain', title: 'From the device to the root', links: [device, issuer] };
}

function linkOf(name: string, checks: Check[], otherwise: ChainLink['status'], fields: JsonObject): ChainLink {
  const problem = checks.find(({ status }) => status === 'fail') ?? checks.find(({ status }) => status !== 'pass');
  const status = problem?.status === 'fail' ? 'fail' : otherwise;
  return { name, status, ...(problem && { remark: problem.message }), fields: fieldsOf(fields) };
}
