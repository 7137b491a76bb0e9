// Reads the files that looked like COSE, and sorts them by what they turn out to be.
import { mapConcurrently } from '../../collections.ts';
import { COSE_TAG, messageFrom, withoutCwtTag } from '../../cose/message.ts';
import { fromHexOrBase64 } from '../../encoding/bytes.ts';
import { CborTag } from '../../encoding/cbor-value.ts';
import { RepeatedKeyError, readCbor, sniffCbor } from '../../encoding/cbor.ts';
import { quote } from '../../encoding/wording.ts';
import { MalformedError, asMalformed, attempt, orUndefined } from '../../errors.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { isPastLimit } from '../../limits.ts';
import { fail, unverified } from '../../report/checks.ts';
import type { Check } from '../../report/result.ts';
import { looksLikeTrustFile } from '../../trust/read.ts';
import type { SignedMessage } from '../../witness/receipts/entries.ts';
import {
  type Receipt,
  isCountersignature,
  isReceipt,
  readCountersignature,
  receiptFrom,
} from '../../witness/receipts/read.ts';
import { isNamedCose } from './file-names.ts';
import { type ServiceDocument, readServiceDocument } from './service-documents.ts';
import { mayBeServiceDocument, shapeOf, shapeOfHexOrBase64 } from './sniff.ts';

export interface StatementFile extends SignedMessage {
  file: EvidenceFile;
}

export interface ReceiptFile {
  file: EvidenceFile;
  receipt: Receipt;
}

export interface DocumentFile {
  file: EvidenceFile;
  document: ServiceDocument;
}

export interface BrokenFile {
  file: EvidenceFile;
  problem: Check;
}

export interface Gathered {
  statements: StatementFile[];
  receipts: ReceiptFile[];
  documents: DocumentFile[];
  broken: BrokenFile[];
}

type GatheredFile = StatementFile | ReceiptFile | DocumentFile | BrokenFile | undefined;

const ASK_AGAIN = { text: 'Get the signature file again from the issuer, and copy it without changing it.' };

export async function gather(files: readonly EvidenceFile[]): Promise<Gathered> {
  const all = (await mapConcurrently(files, (file) => file.memo(read), 8)).filter((item) => item !== undefined);
  return {
    statements: all.filter((item) => 'message' in item),
    receipts: all.filter((item) => 'receipt' in item),
    documents: all.filter((item) => 'document' in item),
    broken: all.filter((item) => 'problem' in item),
  };
}

async function read(file: EvidenceFile): Promise<GatheredFile> {
  const binary = shapeOf(file.head);
  const shape = binary ?? shapeOfHexOrBase64(file.headText);
  if (!shape) return readOther(file);
  const isSure = shape === 'tagged' || isNamedCose(file);
  try {
    return readMessage(file, binary ? await file.bytes() : await readHexOrBase64(file));
  } catch (error) {
    if (isPastLimit(error) && !isSure) return undefined;
    if (!(error instanceof MalformedError)) throw error;
    const repeated = error instanceof RepeatedKeyError;
    if (!isSure && !repeated) return undefined;
    const message = `${quote(file.name)} cannot be read as a COSE signature: ${error.message}.`;
    return { file, problem: fail(repeated ? 'cose.duplicate-label' : 'cose.malformed', message, ASK_AGAIN) };
  }
}

async function readHexOrBase64(file: EvidenceFile): Promise<Uint8Array> {
  const bytes = fromHexOrBase64((await file.text()).replace(/["']/g, ''));
  if (!bytes || !shapeOf(bytes)) throw new MalformedError('its hex or base64 text is cut off or damaged');
  return bytes;
}

function readMessage(file: EvidenceFile, bytes: Uint8Array): GatheredFile {
  const item = readCbor(bytes);
  if (isCountersignature(item)) return { file, receipt: readCountersignature(item) };
  // A CWT may also wrap a MAC or a ciphertext. That is not a signature, but the file is not damaged either.
  const inner = withoutCwtTag(item);
  if (inner instanceof CborTag && inner.tag !== COSE_TAG.sign1 && inner.tag !== COSE_TAG.sign) {
    if (attempt(() => messageFrom(inner.content)) instanceof MalformedError && !isNamedCose(file)) return undefined;
    const message = `${quote(file.name)} has the CBOR tag ${inner.tag}, which is not that of a COSE signature.`;
    return { file, problem: unverified('cose.tag', message, { text: 'Ask for a COSE_Sign1 or COSE_Sign message.' }) };
  }
  const message = messageFrom(item);
  return isReceipt(message) ? { file, receipt: receiptFrom(message) } : { file, bytes, message };
}

async function readOther(file: EvidenceFile): Promise<GatheredFile> {
  if (mayBeServiceDocument(file)) {
    const bytes = orUndefined(await file.bytes().catch(asMalformed));
    const document = bytes && readServiceDocument((await file.json()) ?? sniffCbor(bytes));
    if (document) return { file, document };
  }
  if (!isNamedCose(file) || (await looksLikeTrustFile(file))) return undefined;
  const why = file.size === 0 ? 'is empty' : 'does not start as one does';
  const message = `${quote(file.name)} is named as a COSE signature, but ${why}.`;
  return { file, problem: unverified('cose.unrecognised', message, ASK_AGAIN) };
}
