// pdf.js does not export its inner classes. Each is caught here as its first object is made, by a setter for a property
// that only its constructor assigns. This is why the package's version is pinned.
import type { Painter, Steps } from './pdf-paint.ts';

/** A stream has `start` and `end` unless it is unpacked as it is read. */
export interface Stream {
  start?: number;
  end?: number;
  bufferLength?: number;
  dict?: { get(key: string, longKey?: string): unknown };
}

export interface DecodeStream {
  buffer: Uint8Array;
  stream: { reset(): void; getBytes(): Uint8Array; isAsync: boolean; asyncGetBytes(): Promise<Uint8Array | null> };
  ensureBuffer: (this: DecodeStream, size: number) => Uint8Array;
  asyncGetBytesFromDecompressionStream: (this: DecodeStream, format: string) => Promise<Inflated>;
}

export interface Inflated {
  compressed: Uint8Array;
  /** With null, pdf.js tries its own decoder, which forgives more. */
  decompressed: Uint8Array | null;
}

export interface EvaluatorPreprocessor {
  savedStatesDepth: number;
  /** False at the end of the instructions. */
  read: (this: EvaluatorPreprocessor, instruction: { fn: number }) => boolean;
}

/** Takes a page's steps from the parser to the canvas. */
export interface Sink {
  ready: Promise<void>;
  enqueue: (this: Sink, ...chunk: unknown[]) => void;
}

export interface PartialEvaluator {
  getOperatorList: (
    this: PartialEvaluator,
    job: { stream: Stream; operatorList: { _streamSink?: Sink } },
  ) => Promise<void>;
  buildPaintImageXObject: (this: PartialEvaluator, job: { image: Stream }) => Promise<void>;
}

export interface CanvasGraphics extends Painter {
  executeOperatorList: (this: CanvasGraphics, steps: Steps, ...more: unknown[]) => number;
}

/** The classes that are still to be caught, by the property that gives each away. */
const uncaught = new Map<string, { method: PropertyKey; patch: (prototype: never) => void }>();

/** Gives `patch` the prototype that has `method`, once an object with `property` is made. */
export function whenCaught<T extends object>(property: string, method: keyof T, patch: (prototype: T) => void): void {
  uncaught.set(property, { method, patch });
}

/** The setters stand on `Object.prototype` only while `task` runs, and each only until it has caught its class. */
export async function catchingClasses<T>(task: () => Promise<T>): Promise<T> {
  for (const [property, { method, patch }] of uncaught) {
    Object.defineProperty(Object.prototype, property, {
      configurable: true,
      set(this: object, value: unknown) {
        Object.defineProperty(this, property, { value, writable: true, enumerable: true, configurable: true });
        // Any other code in the process that uses the name gets a plain property, and nothing else.
        if (!(method in this)) return;
        Reflect.deleteProperty(Object.prototype, property);
        uncaught.delete(property);
        patch(ownerOf(method, this) as never);
      },
    });
  }
  try {
    return await task();
  } finally {
    for (const property of uncaught.keys()) Reflect.deleteProperty(Object.prototype, property);
  }
}

function ownerOf(method: PropertyKey, object: object): object {
  return Object.hasOwn(object, method) ? object : ownerOf(method, Object.getPrototypeOf(object) as object);
}
