import { type Scheme, ecdsa, pure, rsaPkcs1, rsaPss } from '../crypto/signature.ts';
import type { HashName } from '../platform.ts';

export interface CoseAlgorithm {
  name: string;
  scheme: Scheme;
}

/** RFC 9053, 8230, 8812, 9864 and 9964. ES256, ES384 and ES512 fix only the hash: the key gives the curve. */
export const ALGORITHMS = new Map<unknown, CoseAlgorithm>([
  [-7, { name: 'ES256', scheme: ecdsa('SHA-256') }],
  [-35, { name: 'ES384', scheme: ecdsa('SHA-384') }],
  [-36, { name: 'ES512', scheme: ecdsa('SHA-512') }],
  [-9, { name: 'ESP256', scheme: ecdsa('SHA-256', 'P-256') }],
  [-51, { name: 'ESP384', scheme: ecdsa('SHA-384', 'P-384') }],
  [-52, { name: 'ESP512', scheme: ecdsa('SHA-512', 'P-521') }],
  [-8, { name: 'EdDSA', scheme: pure('Ed25519', 'Ed448') }],
  [-19, { name: 'Ed25519', scheme: pure('Ed25519') }],
  [-53, { name: 'Ed448', scheme: pure('Ed448') }],
  [-37, { name: 'PS256', scheme: rsaPss('SHA-256', 32) }],
  [-38, { name: 'PS384', scheme: rsaPss('SHA-384', 48) }],
  [-39, { name: 'PS512', scheme: rsaPss('SHA-512', 64) }],
  [-257, { name: 'RS256', scheme: rsaPkcs1('SHA-256') }],
  [-258, { name: 'RS384', scheme: rsaPkcs1('SHA-384') }],
  [-259, { name: 'RS512', scheme: rsaPkcs1('SHA-512') }],
  [-48, { name: 'ML-DSA-44', scheme: pure('ML-DSA-44') }],
  [-49, { name: 'ML-DSA-65', scheme: pure('ML-DSA-65') }],
  [-50, { name: 'ML-DSA-87', scheme: pure('ML-DSA-87') }],
]);

/** RFC 9054, without SHA-1 and the truncated hashes. */
export const HASHES = new Map<unknown, HashName>([
  [-16, 'SHA-256'],
  [-43, 'SHA-384'],
  [-44, 'SHA-512'],
]);
