// Reads the files of a drop into tokens, companions and keys.
import { mapConcurrently } from '../../collections.ts';
import { textAt } from '../../encoding/json-path.ts';
import type { JsonObject } from '../../encoding/json.ts';
import { MalformedError, asMalformed, attempt, orUndefined } from '../../errors.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { type Attestation, type Companion, readCompanion } from './companions.ts';
import { Cpoe } from './cpoe.ts';
import { isEnvelope } from './legacy.ts';
import { readJws, tokensIn } from './signed.ts';
import { startsAsJson, tokenKind } from './sniff.ts';
import { sourceDigestOf } from './source.ts';

/** A file that holds CPOEs, key attestations or a legacy envelope. */
export interface SignedFile {
  file: EvidenceFile;
  cpoes: Cpoe[];
  attestations: Attestation[];
  envelope?: JsonObject;
  /** The file starts as a token, but the archive around it is damaged. */
  damage?: MalformedError;
}

/** The tokens and envelopes among the files, each with the file that holds it. */
export async function gatherSigned(files: readonly EvidenceFile[]): Promise<SignedFile[]> {
  const all = await mapConcurrently(files, (file) => file.memo(readSigned));
  return all.filter((found) => found !== undefined);
}

async function readSigned(file: EvidenceFile): Promise<SignedFile | undefined> {
  const found: SignedFile = { file, cpoes: [], attestations: [] };
  if (startsAsJson(file.headText)) {
    const json = /"(?:marque|cpoe)"/.test(file.headText) ? await file.json() : undefined;
    // The token's place in a request to Corsair's verify route, and in a response from its sign route.
    const token = (textAt(json, 'cpoe') ?? textAt(json, 'data', 'cpoe') ?? '').trim();
    if (tokenKind(token) === 'vc') return { ...found, cpoes: [new Cpoe(file, token)] };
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
  const sources = new Set(cpoes.flatMap(({ sourceDigest }) => sourceDigest ?? []));
  async function read(file: EvidenceFile): Promise<Companion | undefined> {
    const companion = orUndefined(await file.memo(readCompanion).catch(asMalformed));
    // A file with the digest of a CPOE's source document is that source, even if it looks like a companion.
    return companion && sources.has((await file.memo(sourceDigestOf)) ?? '') ? undefined : companion;
  }
  return (await mapConcurrently(files, read)).filter((companion) => companion !== undefined);
}
