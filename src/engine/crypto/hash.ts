// Synchronous hashes, for small values. Files are hashed through `EvidenceFile.digest`.
import { sha256 as nobleSha256, sha384, sha512 } from '@noble/hashes/sha2.js';
import { toHex, utf8 } from '../encoding/bytes.ts';
import type { HashName } from '../platform.ts';

const HASHES = { 'SHA-256': nobleSha256, 'SHA-384': sha384, 'SHA-512': sha512 };

/** Text is hashed as UTF-8. */
export function hash(name: HashName, data: Uint8Array | string): Uint8Array {
  return HASHES[name](typeof data === 'string' ? utf8(data) : data);
}

export function sha256(data: Uint8Array | string): Uint8Array {
  return hash('SHA-256', data);
}

export function sha256Hex(data: Uint8Array | string): string {
  return toHex(sha256(data));
}
