// The checks on a sealed file that do not depend on trust, so their results can be cached.
import { type MalformedError, asMalformed } from '../../errors.ts';
import { type Outcome, combine } from '../../finding/outcome.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import type { Carrier } from './carriers/carrier.ts';
import { readCarrier } from './carriers/index.ts';
import { type Anchor, checkAnchor, readAnchor } from './gates/anchor.ts';
import { type Binding, checkBinding } from './gates/binding.ts';
import { checkFields } from './gates/fields.ts';
import { checkProof } from './gates/proof.ts';
import { type DeviceSignature, checkSignature } from './gates/signature.ts';
import { checkAuthorship } from './members/authorship.ts';
import { checkCapture } from './members/capture.ts';
import { checkOwnership } from './members/ownership.ts';
import { type CarrierKind, carrierKind } from './sniff.ts';

export interface Inspection {
  carrier: Carrier;
  binding: Binding;
  signature: DeviceSignature;
  anchor: Anchor | undefined;
  /** The results of checking the fields, the proof, the anchor and the optional members. */
  others: Required<Outcome>;
}

/** Returns undefined if the file has no seal. Pass `name` if a package lists the file under another name. */
export function inspect(file: EvidenceFile, name = file.name): Promise<Inspection | MalformedError | undefined> {
  const kind = carrierKind(file, name);
  return (kind === carrierKind(file) ? file.memo(inspectAs) : inspectAs(file, kind)).catch(asMalformed);
}

async function inspectAs(file: EvidenceFile, kind: CarrierKind = carrierKind(file)): Promise<Inspection | undefined> {
  const carrier = await readCarrier(file, kind);
  if (!carrier) return undefined;
  const { bundle } = carrier;
  const binding = await checkBinding(file, carrier);
  const signature = await checkSignature(bundle);
  const chunk = carrier.anchor === undefined ? undefined : readAnchor(carrier.anchor);
  const anchor = chunk === 'malformed' ? undefined : chunk;
  // Skip the optional members unless the signature and the content are intact, since they would mean nothing.
  const intact = signature.verifies && binding.checks.every(({ status }) => status === 'pass');
  const members = intact
    ? [checkOwnership(bundle), await checkCapture(carrier, binding.rewritten ?? false), checkAuthorship(bundle)]
    : [];
  const checks = [...checkFields(bundle, anchor?.viewUrl), checkProof(bundle), checkAnchor(bundle, chunk)];
  return { carrier, binding, signature, anchor, others: combine([{ checks }, ...members]) };
}
