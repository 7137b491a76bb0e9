// Reads the files of a drop into tokens, companions and keys.
import { mapConcurrently } from '../../collections.ts';
import type { JsonObject } from '../../encoding/json.ts';
import { textAt, valueAt } from '../../encoding/json-path.ts';
import { MalformedError, SealcheckError, asMalformed, attempt, orUndefined } from '../../errors.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { ignoredMembers } from '../../policy/corsair.ts';
import { readPolicy } from '../../policy/read.ts';
import type { TrustEntry } from '../../trust/entry.ts';
import { looksLikeTrustFile, readUntrusted } from '../../trust/read.ts';
import { type Attestation, type Companion, readCompanion, readSource } from './companions.ts';
import { Cpoe } from './cpoe.ts';
import { isEnvelope } from './legacy.ts';
import { readJws, tokensIn } from './signed.ts';
import { startsAsJson, tokenKind } from './sniff.ts';

/** A file that holds something signed in its own right. */
export interface SignedFile {
  file: EvidenceFile;
  cpoes: Cpoe[];
  attestations: Attestation[];
  envelope?: JsonObject;
  /** The file starts as a token, but the archive around it is damaged. */
  damage?: MalformedError;
}

const KEY_MARKS = /"kty"|"verificationMethod"|PUBLIC KEY-/;
const MOST_POLICY_BYTES = 256 * 1024;

/** The tokens and envelopes among the files, each with the file that holds it. */
export async function gatherSigned(files: readonly EvidenceFile[]): Promise<SignedFile[]> {
  const all = await mapConcurrently(files, (file) => file.memo(readSigned));
  return all.filter((found) => found !== undefined);
}

async function readSigned(file: EvidenceFile): Promise<SignedFile | undefined> {
  const found: SignedFile = { file, cpoes: [], attestations: [] };
  if (startsAsJson(file.headText)) {
    const json = file.headText.includes('"marque"') ? await file.json() : undefined;
    return isEnvelope(json) ? { ...found, envelope: json } : undefined;
  }
  const first = tokenKind(file.headText);
  if (!first) return undefined;
  const text = await file.text().catch(asMalformed);
  if (text instanceof MalformedError) return { ...found, damage: text };
  for (const { kind, token } of tokensIn(text, first)) {
    if (kind === 'vc') found.cpoes.push(new Cpoe(file, token));
    else found.attestations.push({ kind, file, jws: attempt(() => readJws(token)) });
  }
  return found;
}

export async function gatherCompanions(files: readonly EvidenceFile[], cpoes: readonly Cpoe[]): Promise<Companion[]> {
  const named = new Set(cpoes.map(({ sourceDigest }) => sourceDigest));
  async function read(file: EvidenceFile): Promise<Companion | undefined> {
    const source = cpoes.length > 0 ? await file.memo(readSource) : undefined;
    if (source?.digest && named.has(source.digest)) return source;
    const companion = orUndefined(await file.memo(readCompanion).catch(asMalformed));
    return companion ?? (source && !(await file.memo(servesTheCheck)) ? source : undefined);
  }
  return (await mapConcurrently(files, read)).filter((companion) => companion !== undefined);
}

/** Keys, a policy and a saved result often lie beside a CPOE, and are not meant as its source. */
async function servesTheCheck(file: EvidenceFile): Promise<boolean> {
  const json = await file.json();
  if (textAt(json, 'schema') === 'sealcheck/1' || valueAt(json, 'verificationMethod')) return true;
  if (await looksLikeTrustFile(file)) return true;
  if (file.size > MOST_POLICY_BYTES) return false;
  try {
    const { dialect, rules } = await readPolicy(file.path, await file.bytes());
    return dialect !== 'corsair' || ignoredMembers(rules).length === 0;
  } catch (error) {
    if (error instanceof SealcheckError && error.code === 'bad-policy') return false;
    throw error;
  }
}

/** The keys that came with the evidence, each with its file. */
export async function gatherKeys(files: readonly EvidenceFile[]): Promise<Map<TrustEntry, EvidenceFile>> {
  const likely = files.filter(({ headText }) => KEY_MARKS.test(headText));
  const read = async (file: EvidenceFile): Promise<[TrustEntry, EvidenceFile][]> =>
    (await file.memo(readUntrusted)).map((entry) => [entry, file]);
  return new Map((await mapConcurrently(likely, read)).flat());
}
