// Extracts bundles from the files that users have: npm and GitHub API responses, PyPI provenance, and older formats.
// Older formats are converted to bundles, so that one parser handles all. Wrapper fields are unsigned, and discarded.
import { fromBase64, fromHex, toBase64 } from '../../encoding/bytes.ts';
import { parseJsonLines } from '../../encoding/json-lines.ts';
import { bytesAt, listAt, textAt, valueAt } from '../../encoding/json-path.ts';
import { type Json, type JsonObject, isJsonObject, parseJson } from '../../encoding/json.ts';
import { readPem } from '../../encoding/pem.ts';
import { decodeText } from '../../encoding/text.ts';
import { MalformedError, UnsupportedError, asMalformed, attempt, orUndefined } from '../../errors.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { enforce } from '../../limits.ts';
import { type Bundle, IN_TOTO, MEDIA_TYPE, USE_OWN_TOOL, readBundle } from './bundle.ts';

export type BundleOrError = Bundle | MalformedError;

/** The bundles in a file, with an error for each that cannot be read. Empty if the file is not Sigstore evidence. */
export async function bundlesIn(file: EvidenceFile): Promise<BundleOrError[]> {
  const values = parseJsonLines(orUndefined(await file.text().catch(asMalformed)) ?? '');
  const found = values.flatMap((value) => (value instanceof MalformedError ? [] : unwrap(value)));
  const broken = values.filter((value) => value instanceof MalformedError).slice(0, 1);
  // If strict parsing failed but lenient parsing finds a bundle, it has a duplicate name: report that error.
  if (found.length === 0) return broken.length > 0 && unwrap((await file.json()) ?? null).length > 0 ? broken : [];
  enforce('sigstoreBundles', found.length, file.path);
  const bundles = found.map((toBundle) => attempt(() => readBundle(toBundle())));
  const subjects = bundles.reduce((sum, bundle) => sum + (orUndefined(bundle)?.subjects.length ?? 0), 0);
  enforce('sigstoreSubjects', subjects, file.path);
  return [...bundles, ...broken];
}

function unwrap(json: Json): (() => JsonObject)[] {
  if (Array.isArray(json)) return json.flatMap(unwrap);
  if (!isJsonObject(json)) return [];
  if (textAt(json, 'mediaType')?.startsWith(MEDIA_TYPE)) return [() => json];
  if ('verification_material' in json && 'envelope' in json) return [() => fromPep740(json)];
  if ('base64Signature' in json) return [() => fromOlderCosign(json)];
  if ('payloadType' in json && textAt(listAt(json, 'signatures')[0], 'cert')) return [() => fromBareEnvelope(json)];
  return ['attestation_bundles', 'attestations', 'attestation', 'bundle'].flatMap((name) =>
    unwrap(valueAt(json, name) ?? null),
  );
}

function fromPep740(json: JsonObject): JsonObject {
  if (json.version !== 1)
    throw new UnsupportedError('it is a version of PyPI’s attestations that Sealcheck does not know', USE_OWN_TOOL);
  const at = (...names: string[]): Json => valueAt(json, ...names) ?? null;
  return {
    mediaType: `${MEDIA_TYPE}.v0.3+json`,
    verificationMaterial: {
      certificate: { rawBytes: at('verification_material', 'certificate') },
      tlogEntries: at('verification_material', 'transparency_entries'),
    },
    dsseEnvelope: {
      payloadType: IN_TOTO,
      payload: at('envelope', 'statement'),
      signatures: [{ sig: at('envelope', 'signature') }],
    },
  };
}

function fromOlderCosign(json: JsonObject): JsonObject {
  if (decodeText(bytesAt(json, 'base64Signature') ?? new Uint8Array()).startsWith('{"')) {
    throw new UnsupportedError('it is an attestation in cosign’s older form', USE_OWN_TOOL);
  }
  const at = (name: string): Json => valueAt(json, 'rekorBundle', 'Payload', name) ?? null;
  const logged = bytesAt(json, 'rekorBundle', 'Payload', 'body');
  const body = logged && parseJson(decodeText(logged));
  const fromHexText = (text = ''): string => toBase64(fromHex(text) ?? new Uint8Array());
  const hash = valueAt(body, 'spec', 'data', 'hash');
  const entry = {
    logIndex: at('logIndex'),
    integratedTime: at('integratedTime'),
    logId: { keyId: fromHexText(textAt(json, 'rekorBundle', 'Payload', 'logID')) },
    kindVersion: { kind: textAt(body, 'kind') ?? null, version: textAt(body, 'apiVersion') ?? null },
    inclusionPromise: { signedEntryTimestamp: valueAt(json, 'rekorBundle', 'SignedEntryTimestamp') ?? null },
    canonicalizedBody: at('body'),
  };
  const messageDigest = {
    algorithm: textAt(hash, 'algorithm')?.replace('sha', 'SHA2_') ?? null,
    digest: fromHexText(textAt(hash, 'value')),
  };
  const cert = textAt(json, 'cert') ?? '';
  return {
    mediaType: `${MEDIA_TYPE}+json;version=0.1`,
    verificationMaterial: {
      ...signerIn(decodeText(fromBase64(cert) ?? new Uint8Array()) || cert),
      tlogEntries: body ? [entry] : [],
    },
    messageSignature: { signature: json.base64Signature ?? null, ...(body && { messageDigest }) },
  };
}

function fromBareEnvelope(json: JsonObject): JsonObject {
  const verificationMaterial = signerIn(textAt(listAt(json, 'signatures')[0], 'cert') ?? '');
  return { mediaType: `${MEDIA_TYPE}+json;version=0.1`, verificationMaterial, dsseEnvelope: json };
}

function signerIn(pem: string): JsonObject {
  const [block] = readPem(pem);
  return block?.label === 'CERTIFICATE' ? { certificate: { rawBytes: toBase64(block.der) } } : { publicKey: {} };
}
