// Writes a COSE_Sign1 (RFC 9052) with the CWT claims that a SCITT log asks for (RFC 9597).
import { CLAIM, LABEL } from '../engine/cose/labels.ts';
import { COSE_TAG } from '../engine/cose/message.ts';
import { sha256Hex } from '../engine/crypto/hash.ts';
import { type PublicKey, spkiOf } from '../engine/crypto/public-key.ts';
import { utf8 } from '../engine/encoding/bytes.ts';
import { type Cbor, CborTag } from '../engine/encoding/cbor-value.ts';
import { writeCbor } from '../engine/encoding/cbor-write.ts';

export interface StatementSigner {
  /** From the COSE registry. */
  algorithm: number;
  publicKey: PublicKey;
  /** In DER, the signer's own first. May be empty. */
  chain: Uint8Array[];
  sign(message: Uint8Array): Uint8Array;
}

/** `hash` carries the file's SHA-256 as a hash envelope, `embedded` the file, and `detached` neither. */
export type StatementForm = 'hash' | 'embedded' | 'detached';

export interface Statement {
  form: StatementForm;
  /** The digest for a hash envelope, and otherwise the file's content. */
  payload: Uint8Array;
  fileName: string;
  contentType: string;
  issuer: string;
  subject: string;
  issuedAt: Date;
}

const SHA_256 = -16;

export function writeStatement(statement: Statement, signer: StatementSigner): Uint8Array {
  const { form, payload, fileName, contentType, issuer, subject, issuedAt } = statement;
  const [certificate, second] = signer.chain;
  const claims = new Map<Cbor, Cbor>([
    [CLAIM.issuer, issuer],
    [CLAIM.subject, subject],
    [CLAIM.issuedAt, Math.floor(issuedAt.getTime() / 1000)],
  ]);
  const headers: [number, Cbor][] = [
    [LABEL.alg, signer.algorithm],
    [LABEL.claims, claims],
    // A single certificate is written bare, not in an array (RFC 9360, section 2).
    certificate
      ? [LABEL.x5chain, second ? signer.chain : certificate]
      : [LABEL.kid, utf8(sha256Hex(spkiOf(signer.publicKey)))],
  ];
  if (form === 'hash')
    headers.push([LABEL.payloadHash, SHA_256], [LABEL.preimageType, contentType], [LABEL.payloadLocation, fileName]);
  else headers.push([LABEL.contentType, contentType]);

  const protectedBytes = writeCbor(new Map(headers.sort(([a], [b]) => a - b)));
  const signature = signer.sign(writeCbor(['Signature1', protectedBytes, new Uint8Array(), payload]));
  return writeCbor(
    new CborTag(COSE_TAG.sign1, [protectedBytes, new Map(), form === 'detached' ? null : payload, signature]),
  );
}
