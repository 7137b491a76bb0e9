// Receiz bundles for tests and samples, under roots that exist only in memory. Nothing here uses the engine.
import { sign } from 'node:crypto';
import { PUBLISHED_PROOF, PUBLISHED_SIGNAL } from './receiz-proof.ts';
import { type TestKey, newKey, sha256 } from './seals.ts';

export type Members = Record<string, unknown>;
export type Content = string | Uint8Array;

export const SEALED_AT = Date.parse('2026-06-15T14:12:00Z');
export const PULSE = 12_644_828;
export const COORDINATES = {
  slug: '20260615_1012',
  code: 'A1B2C3D4',
  pulse: String(PULSE),
  verifyPath: `/v/20260615_1012/A1B2C3D4/${PULSE}`,
};
export const ANCHOR_ID = '0badcafe';
export const CLAIM_ID = sha256('claim').slice(0, 32);
const DAY = 86_400_000;

export function canonical(value: unknown) {
  return JSON.stringify(value, (_, member) =>
    member && typeof member === 'object' && !Array.isArray(member)
      ? Object.fromEntries(Object.entries(member).sort(([a], [b]) => (a < b ? -1 : 1)))
      : member,
  );
}

export const hashOf = (value: unknown) => sha256(canonical(value));
export const base64Url = (content: Content) => Buffer.from(content).toString('base64url');
const signatureOf = (value: unknown, key: TestKey) =>
  base64Url(sign(null, Buffer.from(canonical(value)), key.pair.privateKey));

/** A root key, and one device for it to enrol. */
export function newRoot(kid = 'test.root-1', key = newKey()) {
  /** Ready for the `trust` option. `members` are added to the JWK, such as `retiredAtPulse`. */
  const trustWith = (members: Members) => {
    const jwk = { kty: 'OKP', crv: 'Ed25519', kid, x: base64Url(key.publicKey), ...members };
    return [{ path: 'roots.jwks.json', data: JSON.stringify({ keys: [jwk] }) }];
  };
  return { kid, key, device: newKey(), trust: trustWith({}), trustWith };
}

export type TestRoot = ReturnType<typeof newRoot>;

/** The three members that hold a Groth16 proof. `changes` replace members of the object that wraps the proof. */
export function proofMembers(changes: Members = {}, signal = PUBLISHED_SIGNAL) {
  const publicSignals = [String(signal), String(signal)];
  const groth16Proof = `g16:${base64Url(JSON.stringify({ v: 'receiz.g16.real.v1', proof: PUBLISHED_PROOF, publicSignals, ...changes }))}`;
  return {
    groth16Proof,
    groth16ProofDigest: sha256(groth16Proof),
    zkPoseidonHash: signal.toString(16).padStart(64, '0'),
  };
}

export interface BundleOptions {
  /** Set before the device signs. */
  signed?: Members;
  /** Set in the certificate before the root signs. */
  certificate?: Members;
  /** Set in `signatureV4` afterwards. */
  signature?: Members;
  /** Set in the bundle afterwards. */
  unsigned?: Members;
}

export function signBundle(root: TestRoot, basis: Content, options: BundleOptions = {}) {
  const { slug, code, pulse, verifyPath } = COORDINATES;
  const { groth16Proof, ...fields } = {
    kind: 'receiz.proof_bundle',
    payloadVersion: 'v2',
    createdAtMs: SEALED_AT,
    ts: '2026-06-15 10:12',
    slug,
    code,
    kaiPulseEternal: pulse,
    verifyPath,
    verifyUrl: `https://receiz.example${verifyPath}`,
    anchorId: ANCHOR_ID,
    receizClaimId: CLAIM_ID,
    artifactSha256Basis: sha256(basis),
    ...proofMembers(),
    ...options.signed,
  };
  const payload = { tsDisplay: '', signerKeyId: '', tzMinutesEast: null, wireproof: null, ...fields };
  const signatureV4 = {
    version: 1,
    alg: 'Ed25519',
    cert: certify(root, options.certificate),
    sig: signatureOf(payload, root.device),
    payloadHashSha256: hashOf(payload),
    signedAtMs: SEALED_AT,
    ...options.signature,
  };
  return { ...fields, groth16Proof, signatureV4, ...options.unsigned };
}

function certify(root: TestRoot, changes: Members = {}) {
  const body = {
    version: 1,
    certType: 'receiz.device.v1',
    issuerKid: root.kid,
    alg: 'Ed25519',
    subjectPublicKeyRawB64u: base64Url(root.device.publicKey),
    issuedAtMs: SEALED_AT - DAY,
    expiresAtMs: SEALED_AT + 90 * DAY,
    ...changes,
  };
  const certificate = { certId: hashOf(body).slice(0, 32), ...body };
  return { ...certificate, sig: signatureOf(certificate, root.key) };
}
