// Seals for tests and samples, made by the project's own issuer under keys that exist only in memory.
import { createHash, generateKeyPairSync, randomUUID, sign } from 'node:crypto';
import sharp from 'sharp';
import { bundleFiles } from '../../src/issuer/bundle.ts';
import { drawSeal } from '../../src/issuer/draw.ts';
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
  /** Further members of the manifest. */
  members?: object;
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
  const manifest = JSON.stringify({ run_id: runId, parents, ...options.members });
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

/** `NAME.seal.svg` for these outputs, with their list and the manifest in its metadata. */
export async function standaloneSeal(key: TestKey, name: string, outputs: Files, options: RunOptions = {}) {
  const { signed, files } = await sealRun(key, { ...options, runId: name, inputs: {}, outputs });
  const [outputList, manifest] = ['seal/output_hashes.json', 'run_manifest.json'].map((path) =>
    Buffer.from(files[path]),
  );
  return { [`${name}.seal.svg`]: drawSeal({ ...signed, outputList, manifest }) };
}

/** Runs that build on one another as a diamond does, and on one whose seal is absent. The last is `report`. */
export async function sealedLineage(key: TestKey, otherKey: TestKey) {
  const raw = await sealRun(key, { runId: 'raw-reads' });
  const aligned = await sealRun(key, { runId: 'alignment', parents: [raw.record.seal_id] });
  const quality = await sealRun(otherKey, { runId: 'quality-control', parents: [raw.record.seal_id, randomUUID()] });
  const members = {
    pipeline: 'variant-calling',
    version: '3.1.0',
    container: { image: 'lab/variants:3.1' },
    started: '2026-03-01T09:00:00Z',
  };
  const last = await sealRun(key, {
    runId: 'report',
    parents: [aligned, quality].map(({ record }) => record.seal_id),
    members,
  });
  const carried = [raw, aligned, quality].flatMap(({ record, svg, files }) => [
    [`seal/parents/${record.seal_id}.svg`, svg],
    [`seal/parents/${record.seal_id}.manifest.json`, files['run_manifest.json']],
  ]);
  return { ...last.files, ...Object.fromEntries(carried) } as Files;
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
