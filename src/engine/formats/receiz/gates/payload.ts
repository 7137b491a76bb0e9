import type { JsonObject } from '../../../encoding/json.ts';

const COPIED = [
  ...['kind', 'payloadVersion', 'createdAtMs', 'ts', 'code', 'slug', 'verifyPath', 'verifyUrl'],
  ...['kaiPulseEternal', 'kaiKlok', 'receizClaimId', 'sigilClaimSeed'],
];

/**
 * Members that are copied if truthy. A falsy one is replaced by the default given here, or omitted if that is
 * undefined.
 */
const UNLESS_FALSY: JsonObject = {
  tsDisplay: '',
  signerKeyId: '',
  anchorId: '',
  zkPoseidonHash: '',
  groth16ProofDigest: '',
  artifactSha256Basis: '',
  wireproof: null,
  artifactBasis: undefined,
  nativeCapture: undefined,
  nativeCaptureSource: undefined,
  nativeCaptureClaim: undefined,
  pbiAuthorshipHistory: undefined,
  nativeRecordSeal: undefined,
};

/** What the device signs. */
export function payloadOf(bundle: JsonObject): JsonObject {
  const payload: JsonObject = { tzMinutesEast: typeof bundle.tzMinutesEast === 'number' ? bundle.tzMinutesEast : null };
  for (const name of COPIED) if (bundle[name] !== undefined) payload[name] = bundle[name];
  for (const [name, absent] of Object.entries(UNLESS_FALSY)) {
    const value = bundle[name] || absent;
    if (value !== undefined) payload[name] = value;
  }
  return payload;
}

/** The members that neither the signature nor a signed digest covers. */
export function unsignedMembers(bundle: JsonObject): JsonObject {
  const payload = payloadOf(bundle);
  const members = Object.entries(bundle).filter(
    ([name, value]) => value && payload[name] !== value && name !== 'signatureV4' && name !== 'groth16Proof',
  );
  return Object.fromEntries(members);
}
