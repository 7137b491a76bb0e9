// Parses a Sigstore bundle, versions 0.1 to 0.3. It is protobuf JSON, so numbers may be strings, and zeros and empty
// lists may be omitted.
import { concat, toHex, utf8 } from '../../encoding/bytes.ts';
import { asBigCount, bytesAt, listAt, objectAt, textAt, valueAt } from '../../encoding/json-path.ts';
import { type Json, type JsonObject, parseJson } from '../../encoding/json.ts';
import { decodeUtf8 } from '../../encoding/text.ts';
import { quote } from '../../encoding/wording.ts';
import { MalformedError, UnsupportedError } from '../../errors.ts';
import { enforceOnPart } from '../../limits.ts';
import type { HashName } from '../../platform.ts';

export interface Bundle {
  /** What each log entry must have in this bundle version: an inclusion promise or an inclusion proof. */
  needs: 'promise' | 'proof';
  /** Undefined for a managed key. */
  certificate: Uint8Array | undefined;
  signature: Uint8Array;
  /** Undefined for a signature over the artifact itself. */
  envelope: Envelope | undefined;
  /** What is signed. A signature over the artifact itself has one subject, with an empty name. */
  subjects: Subject[];
  entries: LogEntry[];
  timestamps: Uint8Array[];
}

export interface Envelope {
  payload: Uint8Array;
  /** DSSE's pre-authentication encoding, which is what the signature covers. */
  signed: Uint8Array;
  statement: Json;
  predicateType: string;
}

interface Subject {
  name: string;
  /** In hex. Undefined where it has none that Sealcheck accepts. */
  digest: { hash: HashName; value: string } | undefined;
}

export interface LogEntry {
  logId: string;
  index: bigint;
  /** As `kind/version`. */
  kind: string;
  body: Uint8Array;
  /** In seconds. It is signed only if the entry has an inclusion promise. */
  integratedTime: bigint;
  promise: Uint8Array | undefined;
  proof: { index: bigint; size: bigint; root: Uint8Array; path: Uint8Array[]; checkpoint: string } | undefined;
}

export const MEDIA_TYPE = 'application/vnd.dev.sigstore.bundle';
export const IN_TOTO = 'application/vnd.in-toto+json';
export const USE_OWN_TOOL = 'Check it with the tool that made it.';
export const HASHES = new Map<unknown, HashName>([
  ['SHA2_256', 'SHA-256'],
  ['SHA2_384', 'SHA-384'],
  ['SHA2_512', 'SHA-512'],
]);

const VERSIONS = new Map<string, Bundle['needs']>([
  ['+json;version=0.1', 'promise'],
  ['+json;version=0.2', 'proof'],
  ['+json;version=0.3', 'proof'],
  ['.v0.3+json', 'proof'],
]);
const STATEMENT_TYPES = ['https://in-toto.io/Statement/v1', 'https://in-toto.io/Statement/v0.1'];

/** Throws a `MalformedError`, or an `UnsupportedError` if the bundle may be valid but uses an unknown form. */
export function readBundle(json: JsonObject): Bundle {
  const needs = VERSIONS.get(textAt(json, 'mediaType')?.slice(MEDIA_TYPE.length) ?? '');
  if (!needs) throw unsupported('version', textAt(json, 'mediaType'));
  const material = json.verificationMaterial;
  const [entries, timestamps] = [
    listAt(material, 'tlogEntries'),
    listAt(material, 'timestampVerificationData', 'rfc3161Timestamps'),
  ];
  enforceOnPart('signers', entries.length + timestamps.length, 'A Sigstore bundle');
  if (!json.dsseEnvelope === !json.messageSignature)
    throw new MalformedError('it must hold either a signature or an envelope');
  return {
    needs,
    certificate: readLeaf(material),
    ...(json.dsseEnvelope ? readEnvelope(json.dsseEnvelope) : readMessageSignature(json.messageSignature)),
    entries: entries.map(readEntry),
    timestamps: timestamps.map((each) => requireBytes(each, 'signedTimestamp')),
  };
}

/** Returns the signer's certificate. The rest of the chain is ignored: trust comes only from a Sigstore root. */
function readLeaf(material: Json | undefined): Uint8Array | undefined {
  const [single, chain, key] = ['certificate', 'x509CertificateChain', 'publicKey'].map((name) =>
    valueAt(material, name),
  );
  if ([single, chain, key].filter(Boolean).length !== 1)
    throw new MalformedError('it must name one certificate or one key');
  return key ? undefined : requireBytes(single ?? listAt(chain, 'certificates')[0], 'rawBytes');
}

type Content = Pick<Bundle, 'signature' | 'envelope' | 'subjects'>;

function readMessageSignature(json: Json | undefined): Content {
  const signature = requireBytes(json, 'signature');
  if (!valueAt(json, 'messageDigest'))
    return { signature, envelope: undefined, subjects: [{ name: '', digest: undefined }] };
  const algorithm = textAt(json, 'messageDigest', 'algorithm');
  const hash = HASHES.get(algorithm);
  if (!hash) throw unsupported('hash', algorithm);
  return {
    signature,
    envelope: undefined,
    subjects: [{ name: '', digest: digestOf(hash, toHex(requireBytes(json, 'messageDigest', 'digest'))) }],
  };
}

function readEnvelope(json: Json): Content {
  const [signature, second] = listAt(json, 'signatures');
  if (!signature || second) throw new MalformedError('its envelope must have exactly one signature');
  const type = textAt(json, 'payloadType');
  if (type !== IN_TOTO) throw unsupported('payload type', type);
  const payload = requireBytes(json, 'payload');
  const statement = parseJson(decodeUtf8(payload) ?? '');
  if (!STATEMENT_TYPES.includes(textAt(statement, '_type') ?? ''))
    throw unsupported('statement type', textAt(statement, '_type'));
  const signed = concat([utf8(`DSSEv1 ${type.length} ${type} ${payload.length} `), payload]);
  const envelope = { payload, signed, statement, predicateType: textAt(statement, 'predicateType') ?? '' };
  return {
    signature: requireBytes(signature, 'sig'),
    envelope,
    subjects: listAt(statement, 'subject').map(readSubject),
  };
}

function readSubject(json: Json): Subject {
  const digests = objectAt(json, 'digest');
  const [digest] = [...HASHES.values()].flatMap((hash) => {
    const value = textAt(digests, hash.replace('SHA-', 'sha'));
    return value === undefined ? [] : digestOf(hash, value.toLowerCase());
  });
  return { name: textAt(json, 'name') ?? textAt(json, 'uri') ?? '', digest };
}

function digestOf(hash: HashName, value: string): NonNullable<Subject['digest']> {
  if (!/^[\da-f]+$/.test(value) || `SHA-${value.length * 4}` !== hash)
    throw new MalformedError(`it has a digest that is not a ${hash}`);
  return { hash, value };
}

function readEntry(json: Json): LogEntry {
  const proof = valueAt(json, 'inclusionProof');
  const checkpoint = textAt(proof, 'checkpoint', 'envelope');
  return {
    logId: toHex(requireBytes(json, 'logId', 'keyId')),
    index: requireCount(json, 'logIndex'),
    kind: `${textAt(json, 'kindVersion', 'kind') ?? ''}/${textAt(json, 'kindVersion', 'version') ?? ''}`,
    body: requireBytes(json, 'canonicalizedBody'),
    integratedTime: requireCount(json, 'integratedTime'),
    promise: valueAt(json, 'inclusionPromise')
      ? requireBytes(json, 'inclusionPromise', 'signedEntryTimestamp')
      : undefined,
    // Ignore a proof that has no checkpoint, because its root hash is then unsigned.
    proof: checkpoint
      ? {
          index: requireCount(proof, 'logIndex'),
          size: requireCount(proof, 'treeSize'),
          root: requireBytes(proof, 'rootHash'),
          path: listAt(proof, 'hashes').map((hash) => requireBytes({ hash }, 'hash')),
          checkpoint,
        }
      : undefined,
  };
}

function requireBytes(json: Json | undefined, ...names: string[]): Uint8Array {
  const bytes = bytesAt(json, ...names);
  if (!bytes?.length) throw new MalformedError(`its "${names.join('.')}" is missing, or is not base64`);
  return bytes;
}

function requireCount(json: Json | undefined, name: string): bigint {
  const count = asBigCount(valueAt(json, name) ?? 0);
  if (count === undefined) throw new MalformedError(`its "${name}" is not a whole number from 0 up`);
  return count;
}

export function unsupported(what: string, value = ''): UnsupportedError {
  return new UnsupportedError(`it has the ${what} ${quote(value)}, which Sealcheck does not know`, USE_OWN_TOOL);
}
