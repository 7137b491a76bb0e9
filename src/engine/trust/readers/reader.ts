import type { Json } from '../../encoding/json.ts';
import type { TrustEntry, TrustMaterial } from '../../report/trust-entry.ts';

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

/** Answers undefined for "not mine", and throws a `MalformedError` for "mine, but broken". */
export type TrustReader = (document: TrustDocument) => Found[] | undefined | Promise<Found[] | undefined>;
