import { fromHexOrBase64 } from '../encoding/bytes.ts';
import { asMap } from '../encoding/cbor-value.ts';
import { sniffCbor } from '../encoding/cbor.ts';
import { type Json, parseJson } from '../encoding/json.ts';
import { readPem } from '../encoding/pem.ts';
import { decodeText } from '../encoding/text.ts';
import { quote } from '../encoding/wording.ts';
import { MalformedError, SealcheckError, asMalformed, attempt, orUndefined } from '../errors.ts';
import type { EvidenceFile } from '../intake/file.ts';
import { baseName } from '../intake/paths.ts';
import { inFile } from '../limits.ts';
import type { TrustEntry } from '../report/trust-entry.ts';
import { dataOf, jsonOf, refuseWeakKey, toEntry } from './entry.ts';
import { readTrustExport } from './export.ts';
import { holdsPrivateCoseKey, holdsPrivateJwk, isPrivateKeyDer, isPrivateKeyText } from './private-keys.ts';
import { identityMaterial, readIdentity } from './readers/identity.ts';
import { TRUST_READERS } from './readers/index.ts';
import type { FoundMaterial, Reading, Skipped, TrustDocument } from './readers/reader.ts';
import { readStoredRoot, rootMaterial } from './readers/sigstore-root.ts';
import { readX509 } from './readers/x509.ts';

/** What comes along when a key is copied from a page or a chat: code fences, and lines of comment. */
const PASTED_WRAPPING = /^(?:```|\/\/ |# ).*$/gm;
const MAX_GUESSED_BYTES = 256 * 1024;
const ACCEPTED =
  'Sealcheck takes public keys (PEM, DER, JWK, JWKS, COSE, OpenSSH, hex or base64), certificates, revocation lists, ' +
  'did.json, a log’s parameters or root, Sigstore’s trusted roots, identity files, and its own trust exports';

/**
 * Reads any supported trust file by its content. Throws a `SealcheckError` that says what is wrong with it. A log's
 * saved configuration that only points to its keys gives no entries. `onSkip` gets a sentence for each key of a set
 * that cannot be used.
 */
export async function readTrustFile(
  path: string,
  bytes: Uint8Array,
  onSkip?: (message: string) => void,
): Promise<TrustEntry[]> {
  try {
    const entries = await inFile(path, () => readEntries(path, bytes, onSkip));
    entries.forEach(refuseWeakKey);
    return entries;
  } catch (error) {
    throw new SealcheckError('bad-trust', `${path} cannot be trusted: ${asMalformed(error).message}.`);
  }
}

/**
 * Reads the keys and certificates in a dropped file, or returns the error. Checks may use them, but they give no trust.
 */
export async function readUntrusted(file: EvidenceFile): Promise<TrustEntry[] | Error> {
  try {
    await file.loadHead();
    if (file.size > MAX_GUESSED_BYTES && !isLabelledCrl(file)) return [];
    return await readEntries(file.path, await file.bytes());
  } catch (error) {
    const isRefused = error instanceof SealcheckError && !['unreadable', 'unsupported'].includes(error.code);
    return isRefused ? error : asMalformed(error);
  }
}

export function isLabelledCrl({ name, headText }: EvidenceFile): boolean {
  return /\.crl$/i.test(name) || headText.startsWith('-----BEGIN X509 CRL');
}

export async function looksLikeTrustFile(file: EvidenceFile): Promise<boolean> {
  const entries = await readUntrusted(file);
  if (entries instanceof SealcheckError) return entries.code === 'private-key';
  return !(entries instanceof Error) && entries.length > 0;
}

function privateKeyError(subject: string): SealcheckError {
  return new SealcheckError(
    'private-key',
    `${subject} holds a private key, so it was not kept. Whoever has it can sign as its owner: keep it secret. ` +
      'Verifying needs only the public key, which “openssl pkey -in FILE -pubout” prints.',
  );
}

async function readEntries(path: string, bytes: Uint8Array, onSkip?: (message: string) => void): Promise<TrustEntry[]> {
  const text = decodeText(bytes).replace(PASTED_WRAPPING, '');
  if (!text.trim()) throw new MalformedError('it is empty');
  if (isPrivateKeyText(text)) throw privateKeyError(path);
  const parsed = /^\s*[{[]/.test(text) ? attempt(() => parseJson(text)) : undefined;
  const json = orUndefined(parsed);
  if (holdsPrivateJwk(json)) throw privateKeyError(path);
  const exported = readTrustExport(json);
  if (exported) return Promise.all(exported.map(revalidateEntry));
  // A log's configuration in CBOR only points to its keys.
  if (asMap(sniffCbor(bytes))?.has('jwks_uri')) return [];

  const documents = documentsIn(bytes, text, json);
  if (documents.some(isPrivateKey)) throw privateKeyError(path);
  const found: FoundMaterial[] = [];
  const skipped: Skipped[] = [];
  for (const document of documents) {
    const material = await readDocument(document);
    if (!material && parsed instanceof MalformedError) throw parsed;
    if (!material) throw new MalformedError(`no public key was found in it. ${ACCEPTED}`);
    for (const item of material) {
      if ('reason' in item) skipped.push(item);
      else found.push(item);
    }
  }
  if (found.length === 0) {
    throw new MalformedError(
      `it holds no key that Sealcheck verifies with${skipped[0] ? ` (${skipped[0].reason})` : ''}`,
    );
  }
  for (const { label, reason } of skipped) onSkip?.(`The key ${label} in ${quote(path)} was skipped: ${reason}.`);
  return found.map(({ name, ...material }, index) =>
    toEntry(material, name ?? baseName(path) + (found.length > 1 ? ` (${index + 1})` : '')),
  );
}

/** Returns one document for each PEM block, or else one for the whole file, decoded if it is hex or base64. */
function documentsIn(bytes: Uint8Array, text: string, json: Json | undefined): TrustDocument[] {
  const blocks = json === undefined ? readPem(text) : [];
  if (blocks.length > 0) return blocks.map(({ der }) => ({ bytes: der, isTextEncoded: false, text: '', json }));
  const unquoted = text.trim().replace(/^(["'])(.*)\1$/s, '$2');
  const spelled = fromHexOrBase64(unquoted);
  return [{ bytes: spelled ?? bytes, isTextEncoded: spelled !== undefined, text, json }];
}

function isPrivateKey({ bytes }: TrustDocument): boolean {
  return isPrivateKeyDer(bytes) || holdsPrivateCoseKey(bytes);
}

/**
 * Parses an exported entry again, and replaces its description. Otherwise an export could describe one certificate as
 * another, or hold a revocation list that would never be applied.
 */
async function revalidateEntry(entry: TrustEntry): Promise<TrustEntry> {
  if (entry.kind === 'key' || entry.kind === 'log-root') return entry;
  const found = await reparseEntry(entry);
  if (found?.kind !== entry.kind || found.data !== entry.data) {
    throw new MalformedError(`its entry ${JSON.stringify(entry.name)} is not the ${entry.kind} that it claims to be`);
  }
  return { ...entry, description: found.description };
}

async function reparseEntry(entry: TrustEntry): Promise<FoundMaterial | undefined> {
  if (entry.kind === 'identity') return identityMaterial(readIdentity(jsonOf(entry)));
  if (entry.kind === 'sigstore-root') return rootMaterial(readStoredRoot(jsonOf(entry)));
  return (await readX509({ bytes: dataOf(entry) }))?.[0];
}

async function readDocument(document: TrustDocument): Promise<Reading> {
  for (const reader of TRUST_READERS) {
    const found = await reader(document);
    if (found) return found;
  }
  return undefined;
}
