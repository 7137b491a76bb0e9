// A .receizbundle: JSON that holds the content in base64url, beside its bundle.
import { utf8 } from '../../../encoding/bytes.ts';
import { asString, isJsonObject, parseJson } from '../../../encoding/json.ts';
import { quoteAll } from '../../../encoding/wording.ts';
import { MalformedError, attempt } from '../../../errors.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import { bytesSource } from '../../../intake/source.ts';
import type { Omission } from '../../../report/result.ts';
import { ENVELOPE_KIND } from '../marks.ts';
import { hexOf, membersOf, nonBlank } from '../values.ts';
import { unsignedActiveText } from './active-text.ts';
import type { Carrier } from './carrier.ts';
import { type EnvelopeParts, decodedFile, readByEnds } from './envelope-content.ts';

const MEMBERS = ['kind', 'manifest', 'originalBase64', 'proofbundle'];
const STARTS_AS_ENVELOPE = /^\s*\{\s*"kind"\s*:\s*"receiz\.bundle\.v1"/;
const LABEL_UNSIGNED: Omission = {
  code: 'receiz.envelope-label',
  message: 'Only the envelope’s content is signed, not the file name, media type and date on it.',
};

/** Thrown for a file that claims to be an envelope but cannot be checked as one. */
export class UnusableEnvelopeError extends MalformedError {}

export async function readEnvelope(file: EvidenceFile): Promise<Carrier | undefined> {
  const parts = (await readByEnds(file)) ?? (await readWhole(file));
  if (parts?.members.kind !== ENVELOPE_KIND) return undefined;

  const { manifest, proofbundle: bundle } = parts.members;
  if (!isJsonObject(manifest) || manifest.version !== 1) throw new UnusableEnvelopeError('it is not of version 1');
  const [filename, mime, sha256] = [nonBlank(manifest.filename), nonBlank(manifest.mime), hexOf(manifest.basisSha256)];
  if (!filename || !mime || !sha256 || typeof manifest.createdAt !== 'number') {
    throw new UnusableEnvelopeError('it does not give its content’s name, type, hash and date');
  }
  if (!isJsonObject(bundle)) throw new UnusableEnvelopeError('it holds no seal');
  if (!parts.content) throw new UnusableEnvelopeError('its content is not base64url');
  const added = Object.entries(parts.members).filter(([name]) => !MEMBERS.includes(name));
  const message = `Fields beside the envelope’s content that are not signed: ${quoteAll(added.map(([name]) => name))}.`;
  return {
    kind: 'envelope',
    bundle,
    basis: parts.content,
    outside: unsignedActiveText(file, parts.text, bundle),
    unsigned: added.length > 0 ? [LABEL_UNSIGNED, { code: 'receiz.envelope-members', message }] : [LABEL_UNSIGNED],
    label: { sha256, fields: { ...Object.fromEntries(added), 'File name': filename, 'Media type': mime } },
  };
}

/** The envelope's own bytes are not signed, so it may have been saved in any encoding. */
async function readWhole(file: EvidenceFile): Promise<EnvelopeParts | undefined> {
  const text = await file.text();
  const json = attempt(() => parseJson(text, 'last-wins'));
  if (json instanceof MalformedError) {
    if (STARTS_AS_ENVELOPE.test(text)) throw new UnusableEnvelopeError(json.message);
    return undefined;
  }
  const members = membersOf(json);
  const base64 = asString(members.originalBase64)?.trim();
  const content = base64 === undefined ? undefined : await decodedFile(file, bytesSource(file.path, utf8(base64)));
  return { text, members, content };
}
