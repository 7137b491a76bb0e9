// Finds who signed another issuer's record. The record names no key, so each candidate key is tried.
import { verifyEd25519 } from '../../../crypto/ed25519.ts';
import type { PublicKey } from '../../../crypto/public-key.ts';
import { utf8 } from '../../../encoding/bytes.ts';
import { type JsonNumber, type JsonObject, asString } from '../../../encoding/json.ts';
import { parseTime } from '../../../encoding/time.ts';
import { type Outcome, combine } from '../../../finding/outcome.ts';
import { fail, pass, unverified } from '../../../report/checks.ts';
import type { Judge } from '../../../trust/judge.ts';
import type { Keyring } from '../../../trust/trust.ts';
import type { Context } from '../../format.ts';
import { canonicalVariants } from '../canonical-json.ts';
import { judgeIssuer } from '../check-record.ts';

export type ForeignRecord = JsonObject<JsonNumber>;

export const ASK_FOR_FOLDER = {
  text: 'Ask the issuer for the bundle’s seal folder, and add it.',
  action: 'add-files',
} as const;

/** Returns the first of `keys` that verifies the signature over either of the record's `canonicalVariants`. */
export async function signingKey(
  record: ForeignRecord,
  signature: Uint8Array,
  keys: PublicKey[],
): Promise<PublicKey | undefined> {
  const messages = canonicalVariants(record).map(utf8);
  for (const key of keys.filter(({ type }) => type === 'Ed25519')) {
    for (const message of messages) if (await verifyEd25519(key.bytes, signature, message)) return key;
  }
  return undefined;
}

export async function signedBy(key: PublicKey, record: ForeignRecord, judge: Judge): Promise<Outcome> {
  const checks = [pass('seal.signature', 'The Ed25519 signature fits the record.')];
  return combine([{ checks }, await judgeIssuer(key, issuedAtOf(record), judge)]);
}

export function trustedKeys(keyring: Keyring): PublicKey[] {
  return keyring.keysForRole('issuer').map(({ key }) => key);
}

export async function checkSignatures(
  record: ForeignRecord,
  signatures: Uint8Array[],
  own: PublicKey[],
  { keyring, judge }: Context,
): Promise<Outcome> {
  const code = 'seal.signature';
  if (signatures.length === 0) {
    return { checks: [unverified(code, 'The record came without its signature.', ASK_FOR_FOLDER)] };
  }
  const outcomes: Outcome[] = [];
  for (const signature of signatures) {
    const underOwn = await signingKey(record, signature, own);
    const key = underOwn ?? (await signingKey(record, signature, trustedKeys(keyring)));
    if (own.length > 0 && !underOwn) {
      outcomes.push({ checks: [fail(code, 'The signature does not fit the record under the bundle’s own key.')] });
    } else if (key) {
      outcomes.push(await signedBy(key, record, judge));
    } else {
      const next = {
        text: 'Get the issuer’s public key, and add it to your trusted keys.',
        action: 'open-trust',
      } as const;
      outcomes.push({ checks: [unverified(code, 'No key that you trust fits the signature.', next)] });
    }
  }
  return combine(outcomes);
}

export function issuedAtOf(record: ForeignRecord): Date | undefined {
  return parseTime(asString(record.issued_at) ?? '');
}
