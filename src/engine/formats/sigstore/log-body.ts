// Reads the body of each kind of Rekor entry, and checks that it matches the bundle.
import { hash, sha256Hex } from '../../crypto/hash.ts';
import { equalBytes, fromBase64, latin1, toHex } from '../../encoding/bytes.ts';
import { bytesAt, listAt, textAt, valueAt } from '../../encoding/json-path.ts';
import { type Json, parseJson } from '../../encoding/json.ts';
import { readPem } from '../../encoding/pem.ts';
import { decodeUtf8 } from '../../encoding/text.ts';
import { MalformedError } from '../../errors.ts';
import { type Bundle, HASHES, type LogEntry, unsupported } from './bundle.ts';

interface Recorded {
  isSameContent: boolean;
  signature: Uint8Array | undefined;
  /** The DER of a certificate, or of a key. */
  signer: Uint8Array | undefined;
}

const KINDS = new Map<string, (spec: Json | undefined, bundle: Bundle) => Recorded>([
  [
    'hashedrekord/0.0.1',
    (spec, bundle) => ({
      isSameContent: isDigestOf(
        bundle,
        textAt(spec, 'data', 'hash', 'algorithm')?.replace('sha', 'SHA2_'),
        textAt(spec, 'data', 'hash', 'value'),
      ),
      signature: bytesAt(spec, 'signature', 'content'),
      signer: fromPem(bytesAt(spec, 'signature', 'publicKey', 'content')),
    }),
  ],
  [
    'hashedrekord/0.0.2',
    (outer, bundle) => {
      const spec = valueAt(outer, 'hashedRekordV002');
      const verifier = valueAt(spec, 'signature', 'verifier');
      return {
        isSameContent: isDigestOf(
          bundle,
          textAt(spec, 'data', 'algorithm'),
          toHex(bytesAt(spec, 'data', 'digest') ?? new Uint8Array()),
        ),
        signature: bytesAt(spec, 'signature', 'content'),
        signer: bytesAt(verifier, 'x509Certificate', 'rawBytes') ?? bytesAt(verifier, 'publicKey', 'rawBytes'),
      };
    },
  ],
  [
    'dsse/0.0.1',
    (spec, bundle) => {
      const signature = soleItem(listAt(spec, 'signatures'));
      return {
        isSameContent: isPayloadHash(spec, bundle),
        signature: bytesAt(signature, 'signature'),
        signer: fromPem(bytesAt(signature, 'verifier')),
      };
    },
  ],
  [
    'intoto/0.0.2',
    (spec, bundle) => {
      const signature = soleItem(listAt(spec, 'content', 'envelope', 'signatures'));
      return {
        isSameContent: isPayloadHash(valueAt(spec, 'content'), bundle),
        // This kind base64-encodes the signature twice.
        signature: fromBase64(latin1(bytesAt(signature, 'sig') ?? new Uint8Array())),
        signer: fromPem(bytesAt(signature, 'publicKey')),
      };
    },
  ],
]);

/**
 * Returns the certificate or key that the entry records. Throws a `MalformedError` if the recorded content or signature
 * is not this bundle's.
 */
export function loggedSigner({ body, kind }: LogEntry, bundle: Bundle): Uint8Array {
  const json = parseJson(decodeUtf8(body) ?? '');
  if (`${textAt(json, 'kind') ?? ''}/${textAt(json, 'apiVersion') ?? ''}` !== kind)
    throw new MalformedError('it is not of the kind that the bundle states');
  const read = KINDS.get(kind);
  if (!read) throw unsupported('kind', kind);
  const { isSameContent, signature, signer } = read(valueAt(json, 'spec'), bundle);
  if (!isSameContent) throw new MalformedError('it records other content');
  if (!signature || !equalBytes(signature, bundle.signature)) throw new MalformedError('it records another signature');
  if (!signer) throw new MalformedError('it records no signer');
  return signer;
}

/** Whether `value` is the digest of the artifact or, for an envelope, of the bytes that its signature covers. */
function isDigestOf({ envelope, subjects }: Bundle, algorithm: string | undefined, value: string | undefined): boolean {
  const name = HASHES.get(algorithm);
  if (!name) throw unsupported('hash', algorithm);
  const own = envelope ? toHex(hash(name, envelope.signed)) : subjects[0]?.digest?.value;
  if (!own) throw unsupported('form', 'a signature with no digest');
  return own === value?.toLowerCase();
}

function isPayloadHash(spec: Json | undefined, { envelope }: Bundle): boolean {
  return !!envelope && textAt(spec, 'payloadHash', 'value') === sha256Hex(envelope.payload);
}

function fromPem(text: Uint8Array | undefined): Uint8Array | undefined {
  return text && readPem(latin1(text))[0]?.der;
}

function soleItem(list: Json[]): Json | undefined {
  return list.length === 1 ? list[0] : undefined;
}
