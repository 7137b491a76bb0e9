// Works out what a signature covers: embedded bytes, a detached file, or the digest of a file.
import { HASHES } from '../../cose/algorithms.ts';
import { DRAFT_ENVELOPE_LABELS, ENVELOPE_LABELS, LABEL } from '../../cose/labels.ts';
import type { Message } from '../../cose/message.ts';
import { type Cbor, type CborMap, asArray, asBytes } from '../../encoding/cbor-value.ts';
import { readCbor } from '../../encoding/cbor.ts';
import { asString } from '../../encoding/json.ts';
import { MalformedError } from '../../errors.ts';
import type { HashName } from '../../platform.ts';

interface Indirect {
  form: 'indirect';
  /** Undefined for a hash that Sealcheck does not accept. */
  hash: HashName | undefined;
  /** Null where the digest is detached too, and must be computed before the signature can be checked. */
  digest: Uint8Array | null;
  location?: string;
}

/** `type` is the media type of the content itself, whatever the form. */
export type Content = { type?: string } & ({ form: 'embedded'; bytes: Uint8Array } | { form: 'detached' } | Indirect);

const HASH_V = /\+cose-hash-v/i;
const HASH_SUFFIX = /\+hash-([\w-]+)/i;
const SHA1_BYTES = 20;
const DIGEST_BYTES = { 'SHA-256': 32, 'SHA-384': 48, 'SHA-512': 64 };
/** The common CoAP content formats. */
const NUMBERED_TYPES = new Map<unknown, string>([
  [0, 'text/plain; charset=utf-8'],
  [41, 'application/xml'],
  [42, 'application/octet-stream'],
  [50, 'application/json'],
  [60, 'application/cbor'],
  [61, 'application/cwt'],
  [263, 'application/eat+cwt'],
]);

/** Reads protected headers only. Throws a `MalformedError` if the signed digest is malformed. */
export function contentOf({ protected: header, payload }: Message): Content {
  const labels = [ENVELOPE_LABELS, DRAFT_ENVELOPE_LABELS].find((each) => isEnvelope(each, header, payload));
  if (labels) {
    const [hash, type, location] = labels.map((label) => header.get(label));
    return { ...indirect(HASHES.get(hash), payload), location: asString(location), type: mediaType(type) };
  }
  const type = mediaType(header.get(LABEL.contentType));
  if (type && HASH_V.test(type)) return { ...readHashV(payload), type: type.replace(HASH_V, '') };
  const suffix = type && HASH_SUFFIX.exec(type)?.[1];
  if (suffix) return { ...indirect(hashNamed(suffix), payload), type: type.replace(HASH_SUFFIX, '') };
  return payload ? { form: 'embedded', bytes: payload, type } : { form: 'detached', type };
}

/**
 * Whether the message is a hash envelope, whose payload is a digest. Header 258 is conclusive. Without it, a payload
 * that is present must also have the length of a digest, because the draft's labels are open to private use and a
 * header may lack the label that names the hash.
 */
function isEnvelope(labels: number[], header: CborMap, payload: Uint8Array | null): boolean {
  if (header.has(LABEL.payloadHash)) return true;
  const [id] = labels.map((label) => header.get(label));
  if (!payload) return id !== undefined;
  const hash = HASHES.get(id);
  const lengths = hash ? [DIGEST_BYTES[hash]] : [SHA1_BYTES, ...Object.values(DIGEST_BYTES)];
  return labels.some((label) => header.has(label)) && lengths.includes(payload.length);
}

/** Reads a COSE_Hash_V payload: `[hash, digest, ? location, ? extra bytes]`. */
function readHashV(payload: Uint8Array | null): Indirect {
  // Reject a missing payload, since anyone can detach one. Treated as a detached signature, the message would vouch for
  // a file that holds only the digest.
  if (!payload) throw new MalformedError('it is not in the message');
  const [id, value, ...optional] = asArray(readCbor(payload)) ?? [];
  const digest = asBytes(value);
  if (!digest || optional.length > 2) throw new MalformedError('it is not a hash with its digest');
  return {
    ...indirect(typeof id === 'string' ? hashNamed(id) : HASHES.get(id), digest),
    location: asString(optional[0]),
  };
}

function indirect(hash: HashName | undefined, digest: Uint8Array | null): Indirect {
  if (hash && digest && digest.length !== DIGEST_BYTES[hash]) {
    throw new MalformedError(`it has ${digest.length} bytes, where ${hash} gives ${DIGEST_BYTES[hash]}`);
  }
  return { form: 'indirect', hash, digest };
}

function hashNamed(name: string): HashName | undefined {
  return [...HASHES.values()].find((hash) => hash.replace('-', '') === name.toUpperCase());
}

export function mediaType(value: Cbor | undefined): string | undefined {
  return typeof value === 'number' ? (NUMBERED_TYPES.get(value) ?? `CoAP content format ${value}`) : asString(value);
}
