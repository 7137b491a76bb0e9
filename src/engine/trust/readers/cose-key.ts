import { ALGORITHMS } from '../../cose/algorithms.ts';
import { KEY_LABEL, isCoseKey, keyFromCoseKey } from '../../crypto/cose-key.ts';
import { UnsupportedKeyError } from '../../crypto/public-key.ts';
import { toHex } from '../../encoding/bytes.ts';
import { toNotation } from '../../encoding/cbor-notation.ts';
import { type CborMap, asArray, asBytes } from '../../encoding/cbor-value.ts';
import { sniffCbor } from '../../encoding/cbor.ts';
import { asString } from '../../encoding/json.ts';
import { decodeUtf8 } from '../../encoding/text.ts';
import { keyMaterial } from '../entry.ts';
import { type FoundMaterial, type Reading, type TrustDocument, orSkipped } from './reader.ts';

/** The values of `key_ops` that have to do with signatures. */
const SIGN_OR_VERIFY = new Set<unknown>([1, 2, 'sign', 'verify']);

/** A COSE_Key or a COSE_KeySet. */
export async function readCoseKeys({ bytes }: TrustDocument): Promise<Reading> {
  const item = sniffCbor(bytes);
  if (isCoseKey(item)) return [await coseKeyMaterial(item)];
  const keys = asArray(item)?.filter(isCoseKey);
  if (!keys?.length) return undefined;
  return Promise.all(keys.map((key, index) => orSkipped(textKidOf(key), index, () => coseKeyMaterial(key))));
}

/** Its `alg` is kept by name, and a `kid` that is not text as `kidHex`. */
async function coseKeyMaterial(coseKey: CborMap): Promise<FoundMaterial> {
  if (asArray(coseKey.get(KEY_LABEL.operations))?.some((operation) => SIGN_OR_VERIFY.has(operation)) === false) {
    throw new UnsupportedKeyError('its key is not meant for signatures');
  }
  const key = await keyFromCoseKey(coseKey);
  const bytes = asBytes(coseKey.get(KEY_LABEL.kid));
  const kid = textKidOf(coseKey);
  const alg = coseKey.get(KEY_LABEL.alg);
  const attributes = {
    ...(bytes && kid === undefined && { kidHex: toHex(bytes) }),
    ...(alg !== undefined && { alg: ALGORITHMS.get(alg)?.name ?? asString(alg) ?? toNotation(alg) }),
  };
  const extra = { ...(kid !== undefined && { kid }), ...(Object.keys(attributes).length > 0 && { attributes }) };
  return { ...keyMaterial(key, extra), ...(kid && /^\P{Cc}+$/u.test(kid) && { name: kid }) };
}

function textKidOf(coseKey: CborMap): string | undefined {
  const kid = coseKey.get(KEY_LABEL.kid);
  return kid instanceof Uint8Array ? decodeUtf8(kid) : asString(kid);
}
