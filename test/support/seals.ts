// Seals for tests and samples, made by the project's own issuer under keys that exist only in memory.
import { createHash, generateKeyPairSync, randomUUID, sign } from 'node:crypto';
import sharp from 'sharp';
import { bundleFiles } from '../../src/issuer/bundle.ts';
import { signRun } from '../../src/issuer/sign.ts';

export type Files = Record<string, string | Uint8Array>;

export const sha256 = (data: string | Uint8Array) => createHash('sha256').update(data).digest('hex');

export function newKey(pair = generateKeyPairSync('ed25519')) {
  const publicKey = Buffer.from(pair.publicKey.export({ format: 'jwk' }).x!, 'base64url');
  const pem = pair.publicKey.export({ format: 'pem', type: 'spki' }) as string;
  return {
    pair,
    publicKey,
    pem,
    fingerprint: sha256(publicKey),
    /** Ready for the `trust` option. */
    trust: [{ path: 'lab.pem', data: pem }],
    sign: async (message: Uint8Array) => sign(null, message, pair.privateKey),
  };
}

export type TestKey = ReturnType<typeof newKey>;

export interface RunOptions {
  runId?: string;
  sealId?: string;
  issuedAt?: Date;
  inputs?: Files;
  outputs?: Files;
  parents?: string[];
}

/** A whole bundle, by path. */
export async function sealRun(key: TestKey, options: RunOptions = {}) {
  const {
    runId = 'run-1',
    sealId = randomUUID(),
    issuedAt = new Date('2026-03-01T12:00:00Z'),
    inputs = { 'samples.csv': 'id,value\n1,0.5\n' },
    outputs = { 'summary.json': '{"score":0.9}', 'tables/hits.csv': 'hit\n1\n' },
    parents,
  } = options;
  const manifest = JSON.stringify({ run_id: runId, parents });
  const listOf = (files: Files) => new Map(Object.entries(files).map(([path, data]) => [path, sha256(data)]));
  const run = {
    runId,
    sealId,
    issuedAt,
    inputs: listOf(inputs),
    outputs: listOf(outputs),
    manifestHash: sha256(manifest),
  };
  const signed = await signRun(run, key);
  const written = bundleFiles(run, signed);
  const files: Files = {
    'run_manifest.json': manifest,
    ...under('inputs/', inputs),
    ...under('results/', outputs),
    ...Object.fromEntries(written),
  };
  return { ...signed, signed, files, svg: written.get('seal/seal.svg')! };
}

export function under(folder: string, files: Files): Files {
  return Object.fromEntries(Object.entries(files).map(([path, data]) => [folder + path, data]));
}

export function without(files: Files, pattern: RegExp): Files {
  return Object.fromEntries(Object.entries(files).filter(([path]) => !pattern.test(path)));
}

export function toInputs(files: Files) {
  return Object.entries(files).map(([path, data]) => ({ path, data }));
}

/** An SVG with one of its drawn parts taken from another seal, or with `undefined`, left out. */
export function withPart(svg: string, id: 'ring' | 'barcode', from: string | undefined) {
  const part = new RegExp(`<path id="${id}"[^>]*/>`);
  return svg.replace(part, from ? part.exec(from)![0] : '');
}

/** Drawn by librsvg, so that tests do not rest on the renderer that the engine uses. */
export function toPng(svg: string, side = 640) {
  const sized = svg.replace(/width="50mm" height="50mm"/, `width="${side}" height="${side}"`);
  return sharp(Buffer.from(sized)).flatten({ background: '#fff' }).png().toBuffer();
}
