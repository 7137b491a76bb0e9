// The bare work that Sealcheck is measured against. It runs in Node, and bundled, in a browser's worker.
import { bn254 } from '@noble/curves/bn254.js';
import { createSHA256 } from 'hash-wasm';
import { type JWK, importJWK, jwtVerify } from 'jose';

async function digest(files: Blob[]) {
  for (const file of files) await crypto.subtle.digest('SHA-256', await file.arrayBuffer());
}

export const PEERS = {
  digest,

  async hashWasm([file]: Blob[]) {
    const hash = await createSHA256();
    // The fastest way to read a file in Chromium. The reader must be held, or it may be collected in the middle.
    const reader = file.stream().getReader({ mode: 'byob' });
    Object.assign(globalThis, { reader });
    let step = await reader.read(new Uint8Array(2 * 1024 * 1024));
    for (; !step.done; step = await reader.read(new Uint8Array(step.value.buffer))) hash.update(step.value);
    hash.digest();
  },

  async jose(files: { text(): Promise<string> }[], jwk: JWK) {
    const key = await importJWK(jwk, 'EdDSA');
    for (const file of files) await jwtVerify(await file.text(), key);
  },

  async joseAllAtOnce(files: { text(): Promise<string> }[], jwk: JWK) {
    const key = await importJWK(jwk, 'EdDSA');
    await Promise.all(files.map(async (file) => jwtVerify(await file.text(), key)));
  },

  async digestAndPairing(files: Blob[]) {
    await digest(files);
    const [g1, g2] = [bn254.G1.Point.BASE, bn254.G2.Point.BASE];
    const twice = [g2.double(), g2.double().double()];
    bn254.pairingBatch(
      [g2, ...twice, twice[1].add(g2)].map((point, index) => ({ g1: g1.multiplyUnsafe(BigInt(index + 2)), g2: point })),
    );
  },
};
