import { toHex } from '../encoding/bytes.ts';
import { type Json, parseJson } from '../encoding/json.ts';
import { decodeText } from '../encoding/text.ts';
import { MalformedError, attempt, orUndefined } from '../errors.ts';
import { enforce, inFile, isPastLimit } from '../limits.ts';
import type { ChunkUse, Chunks, HashName, Platform } from '../platform.ts';
import { baseName, normalizePath } from './paths.ts';
import { type ByteSource, chunksOf, collect } from './source.ts';

/** How much of each end of a file is enough to tell what it is. */
export const SNIFF_BYTES = 4096;
export const MAX_SNIFFED_JSON_BYTES = 64 * 1024 * 1024;

/** Values that an archive reader computed while listing, so that the engine need not read the entry again. */
export interface Precomputed {
  head?: Uint8Array;
  tail?: Uint8Array;
  sha256?: Uint8Array;
}

/**
 * One file of a drop. Reading from a damaged archive throws a `MalformedError`; a path that cannot be read at all
 * throws a `SealcheckError`.
 */
export class EvidenceFile {
  readonly path: string;
  readonly name: string;
  readonly size: number;
  readonly platform: Platform;
  /** The archive that holds this file. */
  readonly container: EvidenceFile | undefined;
  readonly #source: ByteSource;
  readonly #known: Precomputed;
  #headText: string | undefined;
  #memos: Map<unknown, Promise<unknown>> | undefined;

  constructor(source: ByteSource, platform: Platform, container?: EvidenceFile, known: Precomputed = {}) {
    this.path = normalizePath(container ? `${container.path}/${source.path}` : source.path);
    this.name = baseName(this.path);
    this.size = source.size;
    this.platform = platform;
    this.container = container;
    this.#source = source;
    this.#known = known;
  }

  /** The same content, as an entry of another archive. */
  movedTo(container: EvidenceFile, path: string): EvidenceFile {
    return new EvidenceFile(
      { path, size: this.size, stream: this.stream.bind(this) },
      this.platform,
      container,
      this.#known,
    );
  }

  /** The first bytes. Preloaded for each of `Drop.candidates`, so that formats can rule a file out synchronously. */
  get head(): Uint8Array {
    if (!this.#known.head) throw new Error(`${this.path} was not offered as evidence`);
    return this.#known.head;
  }

  /** `head` as text, without leading white space. */
  get headText(): string {
    return (this.#headText ??= decodeText(this.head, true).trimStart());
  }

  async loadHead(): Promise<void> {
    this.#known.head ??= new Uint8Array(await this.read(0, SNIFF_BYTES));
  }

  /** The last bytes. In a compressed entry this costs a pass over the whole entry. */
  async tail(): Promise<Uint8Array> {
    return (this.#known.tail ??= await this.read(Math.max(0, this.size - SNIFF_BYTES), this.size));
  }

  stream(start = 0, end = this.size, use: ChunkUse = 'keep'): Chunks {
    const to = Math.min(end, this.size);
    const { head } = this.#known;
    if (head && to <= head.length) return chunksOf(head.subarray(start, to));
    return this.#source.stream(Math.min(start, to), to, use);
  }

  async read(start: number, end: number): Promise<Uint8Array> {
    enforce('wholeFileBytes', Math.min(end, this.size) - start, this.path);
    return collect(this.stream(start, end));
  }

  bytes(): Promise<Uint8Array> {
    return this.read(0, this.size);
  }

  async text(): Promise<string> {
    return decodeText(await this.bytes());
  }

  /**
   * The parsed content if it is a JSON object or array, for telling formats apart. Parsing is lenient, so that an
   * unrelated data file cannot abort the check. A format that recognises the file parses `text` again by its own rules.
   */
  json(): Promise<Json | undefined> {
    return this.memo(sniffJson);
  }

  digest(hash: HashName): Promise<Uint8Array> {
    if (hash === 'SHA-256' && this.#known.sha256) return Promise.resolve(this.#known.sha256);
    const content = { size: this.size, stream: (use?: ChunkUse) => this.stream(0, this.size, use) };
    return this.#remember(hash, () => this.#source.digest?.(hash) ?? this.platform.digest(hash, content));
  }

  get blob(): Blob | undefined {
    return this.#source.blob;
  }

  /** Whether the source computes its own digest, which leaves this thread free for other work. */
  get hashesOffThread(): boolean {
    return this.#source.digest !== undefined;
  }

  async sha256Hex(): Promise<string> {
    return toHex(await this.digest('SHA-256'));
  }

  /** Computes something from the content once, however often the file is verified. `derive` is the cache key. */
  memo<T>(derive: (file: EvidenceFile) => Promise<T>): Promise<T> {
    return this.#remember(derive, () => inFile(this.path, () => derive(this)));
  }

  #remember<T>(key: unknown, compute: () => Promise<T>): Promise<T> {
    const memos = (this.#memos ??= new Map<unknown, Promise<unknown>>());
    const known = memos.get(key) as Promise<T> | undefined;
    if (known) return known;
    const result = compute().catch((error: unknown) => {
      // Cache a `MalformedError`, since the content will not change. Other failures may be temporary.
      if (!(error instanceof MalformedError)) memos.delete(key);
      throw error;
    });
    memos.set(key, result);
    return result;
  }
}

async function sniffJson(file: EvidenceFile): Promise<Json | undefined> {
  if (file.size > MAX_SNIFFED_JSON_BYTES || !/^[{[]/.test(file.headText)) return undefined;
  try {
    const text = await file.text();
    return orUndefined(attempt(() => parseJson(text, 'last-wins')));
  } catch (error) {
    if (error instanceof MalformedError || isPastLimit(error)) return undefined;
    throw error;
  }
}
