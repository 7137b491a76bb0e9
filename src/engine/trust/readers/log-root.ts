import { sha256Hex } from '../../crypto/hash.ts';
import { fromHex, toBase64 } from '../../encoding/bytes.ts';
import { asString, isJsonObject } from '../../encoding/json.ts';
import { MalformedError } from '../../errors.ts';
import type { FoundMaterial, TrustDocument } from './reader.ts';

/** A saved answer to VeridexCore's `GET /log/root`. The size and the time are kept as `logSize` and `timestamp`. */
export function readLogRoot({ json }: Pick<TrustDocument, 'json'>): FoundMaterial[] | undefined {
  if (!isJsonObject(json) || !('root' in json && 'log_size' in json)) return undefined;
  const root = fromHex(asString(json.root)?.trim() ?? '');
  const { log_size: logSize, timestamp } = json;
  if (root?.length !== 32) throw new MalformedError('its "root" is not a hash of 64 hex digits');
  if (typeof logSize !== 'number' || !Number.isSafeInteger(logSize) || logSize < 0) {
    throw new MalformedError('its "log_size" is not a whole number');
  }
  const attributes = { logSize, ...(typeof timestamp === 'string' && { timestamp }) };
  const description = `Log root at size ${logSize}`;
  return [{ kind: 'log-root', data: toBase64(root), fingerprint: sha256Hex(root), description, attributes }];
}
