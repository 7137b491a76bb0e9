// The signature checks that need no root key. They run even if the root is unknown, to detect more kinds of damage.
import { verifyEd25519 } from '../../../crypto/ed25519.ts';
import { sha256Hex } from '../../../crypto/hash.ts';
import { utf8 } from '../../../encoding/bytes.ts';
import { jcs } from '../../../encoding/jcs.ts';
import type { Json, JsonObject } from '../../../encoding/json.ts';
import { formatTime } from '../../../encoding/time.ts';
import { fail, pass, unverified } from '../../../report/checks.ts';
import type { Check } from '../../../report/result.ts';
import { membersOf } from '../values.ts';
import { type Certificate, type Signature, readSignature } from './certificate.ts';
import { NEWER_FORM, createdAt } from './fields.ts';
import { payloadOf } from './payload.ts';

export interface DeviceSignature {
  checks: Check[];
  certificate?: Certificate;
  /** Whether the device's key signed the payload. */
  verifies: boolean;
}

export async function checkSignature(bundle: JsonObject): Promise<DeviceSignature> {
  const signature = bundle.signatureV4 === undefined ? undefined : readSignature(bundle.signatureV4);
  if (!signature) return { checks: [whyUnreadable(bundle.signatureV4)], verifies: false };

  const { certificate, bytes, payloadHash } = signature;
  const payload = jcs(payloadOf(bundle));
  const verifies = await verifyEd25519(certificate.device.bytes, bytes, utf8(payload));
  const checks = [
    sha256Hex(payload) !== payloadHash &&
      fail('receiz.payload-hash', 'The seal’s fields do not have the hash that its signature states.'),
    verifies
      ? pass('receiz.signature', 'The device’s signature over the seal is valid.')
      : fail('receiz.signature', 'The device’s signature does not match the seal: one of them has been changed.'),
    !certificate.hasValidId &&
      fail('receiz.certificate-id', 'The device’s certificate does not match its own identifier.'),
    checkPeriod(signature, createdAt(bundle)),
  ];
  return { checks: checks.filter((check) => check !== false), certificate, verifies };
}

function whyUnreadable(member: Json | undefined): Check {
  if (member === undefined) {
    return unverified(
      'receiz.unsigned',
      'The seal has no signature of version 4, so anyone could have made it.',
      NEWER_FORM,
    );
  }
  const { version, alg } = membersOf(member);
  if ((typeof alg === 'string' && alg !== 'Ed25519') || (typeof version === 'number' && version > 1)) {
    const message = 'The seal is signed in a way that Sealcheck does not know for Receiz.';
    return unverified('receiz.algorithm', message, NEWER_FORM);
  }
  return fail('receiz.signature-form', 'The seal’s signature or its certificate is not well formed.');
}

/**
 * `signedAtMs` is not signed and anyone can change it, so the signed creation time is also checked against the expiry.
 */
function checkPeriod({ certificate, signedAtMs }: Signature, created: Date | undefined): Check {
  const { issuedAtMs, expiresAtMs } = certificate;
  if (signedAtMs < issuedAtMs) {
    const start = formatTime(new Date(issuedAtMs));
    return fail(
      'receiz.certificate-early',
      `The seal is dated before the device’s certificate was issued, at ${start}.`,
    );
  }
  if (signedAtMs > expiresAtMs || (created && created.getTime() > expiresAtMs)) {
    const end = formatTime(new Date(expiresAtMs));
    return fail('receiz.certificate-expired', `The seal is dated after the device’s certificate expired, at ${end}.`);
  }
  return pass('receiz.certificate-period', 'By the seal’s own dates, the device’s certificate was in force.');
}
