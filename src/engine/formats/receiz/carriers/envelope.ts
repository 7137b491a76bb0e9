// A .receizbundle: JSON that holds the content in base64url, beside its bundle.
import { fromBase64 } from '../../../encoding/bytes.ts';
import { type Json, isJsonObject, parseJson } from '../../../encoding/json.ts';
import { MalformedError, attempt } from '../../../errors.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import { chunksOf } from '../../../intake/source.ts';
import { ENVELOPE_KIND } from '../marks.ts';
import { hexOf, nonBlank } from '../values.ts';
import { derived } from './basis.ts';
import type { Carrier } from './carrier.ts';

/** A multiple of 4, so that each slice decodes alone. */
const SLICE_CHARACTERS = 1024 * 1024;
const LABEL_UNSIGNED = {
  code: 'receiz.envelope-label',
  message: 'The file name, media type and date on the envelope are not signed.',
};

/** A file that calls itself an envelope, but is not one that can be checked. */
export class UnusableEnvelopeError extends MalformedError {}

/** The envelope's own bytes are not signed, so it may have been saved in any encoding. */
export async function readEnvelope(file: EvidenceFile): Promise<Carrier | undefined> {
  const text = await file.text();
  const json = attempt(() => parseJson(text, 'last-wins'));
  if (json instanceof MalformedError) {
    if (/^\s*\{\s*"kind"\s*:\s*"receiz\.bundle\.v1"/.test(text)) throw new UnusableEnvelopeError(json.message);
    return undefined;
  }
  if (!isJsonObject(json) || json.kind !== ENVELOPE_KIND) return undefined;

  const { manifest, proofbundle: bundle } = json;
  if (!isJsonObject(manifest) || manifest.version !== 1) throw new UnusableEnvelopeError('it is not of version 1');
  const [filename, mime, sha256] = [nonBlank(manifest.filename), nonBlank(manifest.mime), hexOf(manifest.basisSha256)];
  if (!filename || !mime || !sha256 || typeof manifest.createdAt !== 'number') {
    throw new UnusableEnvelopeError('it does not give its content’s name, type, hash and date');
  }
  if (!isJsonObject(bundle)) throw new UnusableEnvelopeError('it holds no seal');
  const fields = [
    { label: 'File name', value: filename },
    { label: 'Media type', value: mime },
  ];
  const basis = contentOf(file, json.originalBase64);
  return { kind: 'envelope', bundle, basis, unsigned: [LABEL_UNSIGNED], label: { sha256, fields } };
}

function contentOf(file: EvidenceFile, member: Json | undefined): EvidenceFile {
  const text = typeof member === 'string' ? /^([\w+/-]*)={0,2}$/.exec(member.trim())?.[1] : undefined;
  if (text === undefined || text.length % 4 === 1) throw new UnusableEnvelopeError('its content is not base64url');
  return derived(file, Math.floor((text.length * 3) / 4), async function* () {
    for (let at = 0; at < text.length; at += SLICE_CHARACTERS) {
      yield* chunksOf(fromBase64(text.slice(at, at + SLICE_CHARACTERS)) ?? new Uint8Array());
    }
  });
}
