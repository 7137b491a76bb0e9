export type HashName = 'SHA-256' | 'SHA-384' | 'SHA-512';

/** Bytes that arrive in pieces. A consumer may keep the pieces, unless it asked only to borrow them. */
export type Chunks = AsyncIterable<Uint8Array>;

/**
 * With `borrow`, the consumer is done with each chunk when it asks for the next, so the producer may reuse a buffer.
 */
export type ChunkUse = 'keep' | 'borrow';

/** Bytes to hash. `size` chooses the method, and need not be exact. */
export interface Content {
  size: number;
  stream(use?: ChunkUse): Chunks;
}

/** A picture as red, green, blue and alpha bytes, row by row, not premultiplied. */
export interface Pixels {
  width: number;
  height: number;
  data: Uint8ClampedArray;
}

/** Each WebAssembly module, by its path in the package that it comes from. */
export const WASM_FILES = {
  zxing: 'zxing-wasm/reader/zxing_reader.wasm',
  resvg: '@resvg/resvg-wasm/index_bg.wasm',
  jbig2: 'pdfjs-dist/wasm/jbig2.wasm',
  openjpeg: 'pdfjs-dist/wasm/openjpeg.wasm',
};

export type WasmName = keyof typeof WASM_FILES;

/** `OffscreenCanvas`, written so that the library's types also compile in a project that has only Node's types. */
type Canvas = typeof globalThis extends { OffscreenCanvas: { prototype: infer T } } ? T : never;

export type CanvasMaker = (width: number, height: number) => Canvas;

/** A file whose drawing time is unbounded, and which is therefore read in a worker that can be terminated. */
export interface DocumentJob {
  kind: 'svg' | 'pdf' | 'tiff' | 'html' | 'office';
  path: string;
  bytes: Uint8Array;
}

/** The page that is being read. `number` counts from 1. */
export interface PageProgress {
  path: string;
  number: number;
  count: number;
}

export interface Watcher {
  onPage?: (page: PageProgress) => void;
  signal?: AbortSignal | undefined;
}

/** Everything that the engine needs and that differs between a browser and Node. */
export interface Platform {
  digest(hash: HashName, content: Content): Promise<Uint8Array>;
  /** Throws a `MalformedError` for damaged data. Errors from `chunks` pass through. */
  inflate(format: 'gzip' | 'deflate' | 'deflate-raw', chunks: Chunks): Chunks;
  /** Like `inflate`, for a gzip file, which may have several members and padding. `open` may be called twice. */
  gunzip(open: () => Chunks): Chunks;
  /** Throws a `MalformedError` for a picture that is damaged or of a type that cannot be decoded here. */
  decodePicture(picture: Uint8Array | Blob): Promise<Pixels>;
  loadWasm(name: WasmName): Promise<Uint8Array<ArrayBuffer>>;
  /** Loads the function that makes canvases, on which PDF pages are drawn. */
  loadCanvas(): Promise<CanvasMaker>;
  /** Resolves to the document worker's answer. Rejects with a `limit` error if the worker had to be terminated. */
  readDocument(job: DocumentJob, watcher?: Watcher): Promise<unknown>;
}
