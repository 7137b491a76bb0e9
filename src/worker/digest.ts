// WebCrypto hashes more than twice as fast as WebAssembly, but it cannot stream, and is absent off HTTPS.
import { concat, unshared } from '../engine/encoding/bytes.ts';
import { requireFeature } from '../engine/features.ts';
import { collect } from '../engine/intake/source.ts';
import { lazy } from '../engine/lazy.ts';
import type { Content, HashName } from '../engine/platform.ts';

const SMALL_BYTES = 4 * 1024 * 1024;
const MAX_WEB_CRYPTO_BYTES = 64 * 1024 * 1024;
const STREAMING_HASHES = { 'SHA-256': 'createSHA256', 'SHA-384': 'createSHA384', 'SHA-512': 'createSHA512' } as const;

export async function digest(name: HashName, content: Content): Promise<Uint8Array> {
  if (content.size > MAX_WEB_CRYPTO_BYTES || !isSecureContext) return digestStreaming(name, content);
  return content.size > SMALL_BYTES ? digestInTurn(name, content) : digestWhole(name, await collect(content.stream()));
}

async function digestStreaming(name: HashName, content: Content): Promise<Uint8Array> {
  requireFeature('webassembly');
  const hasher = await (await lazy(import('./streaming-hashes.ts')))[STREAMING_HASHES[name]]();
  for await (const chunk of content.stream('borrow')) hasher.update(chunk);
  return hasher.digest('binary');
}

/** WebCrypto copies the bytes before it returns, so the caller may overwrite them at once. */
async function digestWhole(name: HashName, bytes: Uint8Array): Promise<Uint8Array> {
  return new Uint8Array(await crypto.subtle.digest(name, unshared(bytes)));
}

/** `bufferFree` settles when the next file may use the buffer, and `lastHashed` when the last file has been hashed. */
let bufferFree: Promise<unknown> = Promise.resolve();
let lastHashed: Promise<unknown> = Promise.resolve();
let spareBuffer: WeakRef<Uint8Array> | undefined;

/** Large files take turns in one buffer: one is read while the one before is hashed, and no more wait in memory. */
async function digestInTurn(name: HashName, content: Content): Promise<Uint8Array> {
  const turn = bufferFree.then(async () => {
    const bytes = await readIntoSharedBuffer(content);
    await lastHashed;
    const hashing = digestWhole(name, bytes);
    lastHashed = hashing.catch(() => undefined);
    return { hashing };
  });
  bufferFree = turn.catch(() => undefined);
  return (await turn).hashing;
}

async function readIntoSharedBuffer(content: Content): Promise<Uint8Array> {
  let buffer = spareBuffer?.deref();
  if (!buffer || buffer.length < content.size) buffer = new Uint8Array(content.size);
  let length = 0;
  for await (const chunk of content.stream('borrow')) {
    if (length + chunk.length > buffer.length) buffer = concat([buffer, new Uint8Array(length + chunk.length)]);
    buffer.set(chunk, length);
    length += chunk.length;
  }
  spareBuffer = new WeakRef(buffer);
  return buffer.subarray(0, length);
}
