// Builds the want that asks the pairing step for the file that a statement signs.
import { memoize } from '../../collections.ts';
import { sha256Hex } from '../../crypto/hash.ts';
import type { PublicKey } from '../../crypto/public-key.ts';
import { toHex } from '../../encoding/bytes.ts';
import { asMalformed, orUndefined } from '../../errors.ts';
import { rasterKind } from '../../imaging/kind.ts';
import { archiveKind } from '../../intake/archive.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { baseName } from '../../intake/paths.ts';
import { limitOf } from '../../limits.ts';
import { mayBeOfKind } from '../../pairing/kinds.ts';
import type { Layout } from '../../pairing/layout.ts';
import { DIGESTS, type Digest, type Want, newDelivery } from '../../pairing/want.ts';
import type { Content } from './content.ts';
import { signedName } from './file-names.ts';
import { type Statement, signingKeys } from './statement.ts';

export interface PayloadWant extends Want {
  /** For each signature, the key that verifies it over `file`, if any. The result is cached per file. */
  keysOver: (file: EvidenceFile) => Promise<(PublicKey | undefined)[]>;
}

export function payloadWantOf(
  statement: Statement,
  layout: Layout,
  aad: Uint8Array | undefined,
): PayloadWant | undefined {
  const { file: signature, content, signers } = statement;
  if (!content) return undefined;
  const [path, location] = [signedName(signature.path), content.form === 'indirect' ? content.location : undefined];
  const keysOver = memoize(async (file: EvidenceFile) => {
    const signed = orUndefined(await readPayload(statement, file).catch(asMalformed));
    return signed ? signingKeys(statement, signed, aad) : [];
  });
  const isTooLarge = (file: EvidenceFile): boolean =>
    content.form === 'detached' && file.size > limitOf('wholeFileBytes');
  const canTry = signers.some(({ keys }) => keys.length > 0) && (content.form !== 'indirect' || content.hash);
  return {
    by: newDelivery([signature]),
    role: 'payload',
    names: [path, location?.split(/[?#]/, 1)[0]].map((name) => baseName(name ?? '')).filter(Boolean),
    place: path === undefined ? undefined : layout.fileAt(path),
    digest: digestIn(content),
    fits: canTry ? async (file) => !isTooLarge(file) && (await keysOver(file)).some(Boolean) : undefined,
    isOptional: content.form === 'embedded',
    isOfKind: content.form === 'embedded' ? undefined : (file) => !isTooLarge(file) && !isOtherType(statement, file),
    keysOver,
  };
}

/** Reads only what the check needs: the file's digest, or all its bytes for a detached signature. */
export async function readPayload(
  { content, signers }: Statement,
  file: EvidenceFile,
): Promise<Uint8Array | undefined> {
  if (content?.form === 'embedded') return file.digest('SHA-256');
  if (content?.form === 'indirect') return content.hash && file.digest(content.hash);
  return signers.some(({ keys }) => keys.length > 0) ? file.bytes() : new Uint8Array();
}

function digestIn(content: Content): Digest | undefined {
  if (content.form === 'detached') return undefined;
  if (content.form === 'indirect') {
    return content.hash && content.digest ? { of: DIGESTS[content.hash], value: toHex(content.digest) } : undefined;
  }
  const hashOf = memoize(sha256Hex);
  return {
    of: DIGESTS['SHA-256'],
    size: content.bytes.length,
    // Most messages come with no copy of their payload, so it is hashed only once a file has its size.
    get value() {
      return hashOf(content.bytes);
    },
  };
}

function isOtherType({ content, file: signature }: Statement, file: EvidenceFile): boolean {
  if (!mayBeOfKind(signedName(signature.name) ?? '', file)) return true;
  return /^text\/|[/+](?:json|xml)\b/i.test(content?.type ?? '') && !!(archiveKind(file.head) ?? rasterKind(file.head));
}
