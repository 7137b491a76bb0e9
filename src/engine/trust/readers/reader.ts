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
  spelledOut: boolean;
  text: string;
  json: Json | undefined;
}

/** `name` is what the file suggests calling it, and the rest are limits that the file itself sets. */
export type Found = TrustMaterial & Partial<Pick<TrustEntry, 'name' | 'role' | 'validUntil' | 'revoked'>>;

/** A key of a set that cannot be used. */
export interface Skipped {
  label: string;
  reason: string;
}

export type Reading = (Found | Skipped)[] | undefined;

/** Answers undefined for "not mine", and throws a `MalformedError` for "mine, but broken". */
export type TrustReader = (document: TrustDocument) => Reading | Promise<Reading>;

/** One unusable key does not spoil its set (RFC 7517, section 5). It is named by its id, or else by its place. */
export async function orSkipped(
  id: string | undefined,
  index: number,
  read: () => Found | Promise<Found>,
): Promise<Found | Skipped> {
  try {
    const found = await read();
    refuseWeakKey(found);
    return found;
  } catch (error) {
    return { label: id ? quote(id) : `number ${index + 1}`, reason: asMalformed(error).message };
  }
}
