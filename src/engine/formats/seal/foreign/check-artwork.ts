import { fromBase64, fromHexOrBase64 } from '../../../encoding/bytes.ts';
import { type Json, type JsonNumber, isJsonObject, parseJsonKeepingNumbers } from '../../../encoding/json.ts';
import { decodeText } from '../../../encoding/text.ts';
import { attempt, orUndefined } from '../../../errors.ts';
import type { Finding } from '../../../finding/finding.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import { unverified } from '../../../report/checks.ts';
import type { Context } from '../../format.ts';
import { hasSealedFields } from '../record.ts';
import { foreignFinding } from './check-foreign.ts';
import { ASK_FOR_FOLDER, type ForeignRecord, signedBy, signingKey, trustedKeys } from './signature.ts';

const MAX_CANDIDATES = 8;
const MAX_DEPTH = 6;

/**
 * Checks another issuer's SVG that came without its bundle, by looking in its metadata for a record and a signature.
 * Returns undefined if there is no record.
 */
export async function checkForeignArtwork(
  file: EvidenceFile,
  metadata: readonly string[],
  { keyring, judge }: Context,
): Promise<Finding | undefined> {
  const values = metadata.flatMap((text) => valuesIn(text));
  const records = values.filter((value): value is ForeignRecord => hasSealedFields(value)).slice(0, MAX_CANDIDATES);
  const signatures = values.flatMap((value) => {
    const bytes = typeof value === 'string' ? fromHexOrBase64(value) : undefined;
    return bytes?.length === 64 ? [bytes] : [];
  });
  for (const record of records) {
    for (const signature of signatures.slice(0, MAX_CANDIDATES)) {
      const key = await signingKey(record, signature, trustedKeys(keyring));
      if (key) return foreignFinding(record, [file], [await signedBy(key, record, judge)]);
    }
  }
  const check = unverified(
    'seal.signature',
    'This is another issuer’s seal, and no key that you trust fits a signature in it.',
    ASK_FOR_FOLDER,
  );
  return records[0] && foreignFinding(records[0], [file], [{ checks: [check] }]);
}

/** Returns a value and everything nested in it. Strings that hold JSON, plain or in base64, are parsed too. */
function valuesIn(value: Json<JsonNumber> | undefined, depth = 0): Json<JsonNumber>[] {
  if (value === undefined || depth > MAX_DEPTH) return [];
  let inner: (Json<JsonNumber> | undefined)[] = [];
  if (typeof value === 'string') inner = [jsonIn(value)];
  else if (Array.isArray(value) || isJsonObject(value)) inner = Object.values(value);
  return [value, ...inner.flatMap((member) => valuesIn(member, depth + 1))];
}

function jsonIn(text: string): Json<JsonNumber> | undefined {
  const json = text.startsWith('{') ? text : decodeText(fromBase64(text.replace(/\s+/g, '')) ?? new Uint8Array());
  return json.trimStart().startsWith('{') ? orUndefined(attempt(() => parseJsonKeepingNumbers(json))) : undefined;
}
