import type { Json } from '../../encoding/json.ts';
import { quote } from '../../encoding/wording.ts';
import { asMalformed } from '../../errors.ts';
import type { TrustEntry, TrustMaterial } from '../../report/trust-entry.ts';
import { refuseWeakKey } from '../entry.ts';

/** A trust file, or one block of it, in every form that it can be read in. */
export interface TrustDocument {
  /** Binary content: the file itself, a PEM block, or what hex or base64 text stands for. */
  bytes: Uint8Array;
  /** Whether `bytes` were written out as hex or base64. */
  isTextEncoded: boolean;
  text: string;
  json: Json | undefined;
}

/**
 * One item that a reader found. `name` is the file's suggested name for it; the other additions are the file's limits.
 */
export type FoundMaterial = TrustMaterial & Partial<Pick<TrustEntry, 'name' | 'role' | 'validUntil' | 'revoked'>>;

/** A key of a set that cannot be used. */
export interface Skipped {
  label: string;
  reason: string;
}

export type Reading = (FoundMaterial | Skipped)[] | undefined;

/**
 * Returns undefined if the document is not in this reader's format. Throws a `MalformedError` if it is, but is broken.
 */
export type TrustReader = (document: TrustDocument) => Reading | Promise<Reading>;

/**
 * Reads one key of a set, or returns a `Skipped` so that the other keys can still be used (RFC 7517, section 5). A
 * skipped key is labelled with its id, or else with its position.
 */
export async function orSkipped(
  id: string | undefined,
  index: number,
  read: () => FoundMaterial | Promise<FoundMaterial>,
): Promise<FoundMaterial | Skipped> {
  try {
    const found = await read();
    refuseWeakKey(found);
    return found;
  } catch (error) {
    return { label: id ? quote(id) : `number ${index + 1}`, reason: asMalformed(error).message };
  }
}
