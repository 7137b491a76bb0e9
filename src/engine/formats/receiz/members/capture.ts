// `nativeCapture`: the signer's statement that a camera made the content.
import { sha256Hex } from '../../../crypto/hash.ts';
import { fromBase64 } from '../../../encoding/bytes.ts';
import { type Json, type JsonObject, asString } from '../../../encoding/json.ts';
import type { Outcome } from '../../../finding/outcome.ts';
import { fail, pass } from '../../../report/checks.ts';
import type { Omission } from '../../../report/result.ts';
import type { Carrier } from '../carriers/carrier.ts';
import { type Shape, hasShape, hashOf, isCount, isDigest, membersOf, nonBlank } from '../values.ts';

const CAMERA_UNVERIFIED: Omission = {
  code: 'receiz.capture',
  message: 'That a camera took it: the record of capture is the signer’s own claim.',
};
const SOURCE_SKIPPED: Omission = {
  code: 'receiz.capture-source',
  message: 'The hash of the picture as it was captured: a camera roll has rewritten the file since.',
};

const oneOf =
  (...values: Json[]): Shape[string] =>
  (value) =>
    values.some((allowed) => allowed === value);
const countOrNull: Shape[string] = (value) => value === null || isCount(value);

/** `rewritten` is true if a camera roll has rewritten the file, so the bytes as captured are no longer available. */
export async function checkCapture(carrier: Carrier, rewritten: boolean): Promise<Outcome> {
  const { bundle } = carrier;
  const seal = membersOf(bundle.nativeRecordSeal);
  const {
    nativeCapture: capture,
    nativeCaptureSource: source,
    nativeCaptureClaim: claim,
  } = seal.nativeCapture ? seal : bundle;
  const broken = (fault: string): Outcome => ({ checks: [fail('receiz.capture', `The record of capture ${fault}.`)] });
  if (!capture) return source || claim ? broken('is missing, though the seal refers to one') : {};
  if (!hasShape(capture, shapeFor(bundle))) return broken('is not well formed, or belongs to another seal');
  if (hashOf({ ...capture, commitmentSha256: undefined }) !== capture.commitmentSha256) {
    return broken('does not match its own hash');
  }
  const skipped = rewritten && !source;
  if (!skipped && (await capturedHash(carrier, source)) !== capture.sourceSha256) {
    return broken('is for other bytes than these');
  }
  const fields = [
    { label: 'Kind', value: asString(capture.mediaKind) ?? '' },
    { label: 'Captured', value: asString(capture.capturedAt) ?? '' },
    { label: 'Owner', value: asString(capture.ownerReceizId) ?? '' },
  ];
  return {
    checks: [pass('receiz.capture', 'The record of capture is consistent with the seal.')],
    notChecked: skipped ? [CAMERA_UNVERIFIED, SOURCE_SKIPPED] : [CAMERA_UNVERIFIED],
    exhibits: [{ kind: 'fields', title: 'Capture, as the signer states it', signed: true, fields }],
  };
}

function shapeFor({ slug, code, kaiPulseEternal: pulse, verifyPath }: JsonObject): Shape {
  const coordinates = Object.entries({ slug, code, pulse, verifyPath }).map(
    ([name, value]) => [name, oneOf(value ?? '')] as const,
  );
  return {
    schema: oneOf('receiz.native_capture.v1'),
    source: oneOf('camera'),
    mediaKind: oneOf('photo', 'video'),
    sourceSha256: isDigest,
    captureSessionCommitment: isDigest,
    commitmentSha256: isDigest,
    mimeType: nonBlank,
    capturedAt: nonBlank,
    kaiUpulse: nonBlank,
    ownerReceizId: nonBlank,
    width: countOrNull,
    height: countOrNull,
    durationMs: countOrNull,
    requestedFacingMode: oneOf('user', 'environment', null),
    coordinates: (value) => hasShape(value, Object.fromEntries(coordinates)),
  };
}

/**
 * The hash of the bytes as captured. A captioned picture stores them in a chunk; otherwise they are the basis, before
 * any normalisation.
 */
async function capturedHash({ basis, captureSources }: Carrier, source: Json | undefined): Promise<string | undefined> {
  if (!source) return basis.sha256Hex();
  const [text, second] = (await captureSources?.()) ?? [];
  const bytes = text === undefined || second !== undefined ? undefined : fromBase64(text.trim());
  if (!bytes) return undefined;
  const hash = sha256Hex(bytes);
  const shape = {
    schema: oneOf('receiz.native_capture_source.v1'),
    carrier: oneOf('png.iTXt'),
    sourceBytesSha256: oneOf(hash),
  };
  return hasShape(source, shape) ? hash : undefined;
}
