import { rsaKey } from '../../crypto/jwk.ts';
import { type PublicKey, isKeyType, publicKey } from '../../crypto/public-key.ts';
import { fromBase64, latin1, viewOf } from '../../encoding/bytes.ts';
import { quote } from '../../encoding/wording.ts';
import { MalformedError } from '../../errors.ts';
import { keyMaterial } from '../entry.ts';
import type { FoundMaterial, TrustDocument } from './reader.ts';

const KEY_LINE = /(?:^|[ \t"'])(ssh-ed25519|ssh-rsa|ecdsa-sha2-nistp\d{3})\s+(AAAA[\w+/=]+)["']?[ \t]*(.*)/;
/** The limits that `known_hosts`, `allowed_signers` and `authorized_keys` may put before a key. */
const LIMIT = /@revoked|(?:valid-(?:before|after)|expiry-time)(?==)/i;

/** Lines of a `.pub` or `authorized_keys` file. A line's comment names its key. */
export function readOpenSsh({ text }: TrustDocument): FoundMaterial[] | undefined {
  const lines = text.split(/[\r\n]+/).filter((line) => !line.trimStart().startsWith('#'));
  const found = lines.flatMap((line): FoundMaterial[] => {
    const [, type, blob = '', comment = ''] = KEY_LINE.exec(line) ?? [];
    if (!type) return [];
    const limit = LIMIT.exec(line.slice(0, line.indexOf(blob)))?.[0];
    // Refuse the file, because ignoring a limit would widen trust.
    if (limit) throw new MalformedError(`it marks a key with ${quote(limit)}, which Sealcheck does not apply`);
    return [{ ...keyMaterial(readBlob(type, blob)), ...(comment.trim() && { name: comment.trim() }) }];
  });
  return found.length > 0 ? found : undefined;
}

/** RFC 4253, section 6.6: length-prefixed strings, the first of which repeats the key type. */
function readBlob(type: string, blob: string): PublicKey {
  const broken = new MalformedError('its OpenSSH key is cut off or damaged');
  const strings: Uint8Array[] = [];
  for (let rest = fromBase64(blob); rest?.length;) {
    const end = rest.length < 4 ? Infinity : 4 + viewOf(rest).getUint32(0);
    if (end > rest.length) throw broken;
    strings.push(rest.subarray(4, end));
    rest = rest.subarray(end);
  }
  const [name, first, second] = strings;
  if (!name || !first || latin1(name) !== type) throw broken;
  if (type === 'ssh-ed25519') return publicKey('Ed25519', first);
  const curve = `P-${type.slice(-3)}`;
  if (second && type === 'ssh-rsa') return rsaKey(second, first);
  if (second && isKeyType(curve)) return publicKey(curve, second);
  throw broken;
}
