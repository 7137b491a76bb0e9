// pdf.js has no limits, and passes over a part of a page that it cannot read without telling its caller. These hooks
// make it tell a `PdfMeter` of both.
import { concat } from '../../encoding/bytes.ts';
import { asMalformed } from '../../errors.ts';
import { chunksOf } from '../../intake/source.ts';
import type { Platform } from '../../platform.ts';
import type { PdfMeter } from './pdf-meter.ts';
import {
  type CanvasGraphics,
  type DecodeStream,
  type EvaluatorPreprocessor,
  type Inflated,
  type PartialEvaluator,
  type Sink,
  type Stream,
  catchingClasses,
  whenCaught,
} from './pdfjs-classes.ts';

/** The streams that hold instructions, as opposed to pictures and fonts. */
const instructions = new WeakSet<object>();
const guardedSinks = new WeakSet<Sink>();

let reading: { meter: PdfMeter; platform: Platform } | undefined;
let queue: Promise<unknown> = Promise.resolve();

/** Tells `meter` what pdf.js does during `task`. The hooks cannot tell PDFs apart, so tasks take turns. */
export function metered<T>(meter: PdfMeter, platform: Platform, task: () => Promise<T>): Promise<T> {
  const result = queue.then(() => {
    reading = { meter, platform };
    return catchingClasses(task).finally(() => (reading = undefined));
  });
  queue = result.catch(() => undefined);
  return result;
}

whenCaught<DecodeStream>('_rawMinBufferLength', 'ensureBuffer', (prototype) => {
  const { ensureBuffer, asyncGetBytesFromDecompressionStream: inflate } = prototype;
  prototype.ensureBuffer = function (size) {
    const { length } = this.buffer;
    // The buffer at least doubles.
    if (size > length) countUnpacked(this, Math.max(size - length, length));
    return ensureBuffer.call(this, size);
  };
  prototype.asyncGetBytesFromDecompressionStream = function (format) {
    return reading && format === 'deflate' ? inflateMetered(this, reading.platform) : inflate.call(this, format);
  };
});

function countUnpacked(stream: DecodeStream, bytes: number): void {
  reading?.meter.unpack(bytes);
  if (instructions.has(stream)) reading?.meter.parseBytes(bytes);
}

async function inflateMetered(unpacked: DecodeStream, platform: Platform): Promise<Inflated> {
  const { stream } = unpacked;
  stream.reset();
  const compressed = (stream.isAsync && (await stream.asyncGetBytes())) || stream.getBytes();
  const chunks: Uint8Array[] = [];
  try {
    for await (const chunk of platform.inflate('deflate', chunksOf(compressed))) {
      countUnpacked(unpacked, chunk.length);
      chunks.push(chunk);
    }
    return { compressed, decompressed: concat(chunks) };
  } catch (error) {
    asMalformed(error);
    return { compressed, decompressed: null };
  }
}

whenCaught<EvaluatorPreprocessor>('nonProcessedArgs', 'read', (prototype) => {
  const { read } = prototype;
  prototype.read = function (instruction) {
    reading?.meter.enter(this);
    const hasMore = read.call(this, instruction);
    if (hasMore) reading?.meter.parse(instruction.fn, this.savedStatesDepth);
    else reading?.meter.leave(this);
    return hasMore;
  };
});

whenCaught<PartialEvaluator>('_regionalImageCache', 'getOperatorList', (prototype) => {
  const { getOperatorList, buildPaintImageXObject } = prototype;
  prototype.getOperatorList = async function (job) {
    const { stream, operatorList } = job;
    const meter = reading?.meter;
    if (operatorList._streamSink) guard(operatorList._streamSink);
    instructions.add(stream);
    meter?.enter(job);
    meter?.parseBytes((stream.end ?? stream.bufferLength ?? 0) - (stream.start ?? 0));
    await getOperatorList.call(this, job);
    meter?.leave(job);
  };
  prototype.buildPaintImageXObject = async function (job) {
    const { image } = job;
    const meter = reading?.meter;
    meter?.enter(job);
    for (const part of [image, image.dict?.get('SMask'), image.dict?.get('Mask')]) meter?.decode(pixelsIn(part));
    await buildPaintImageXObject.call(this, job);
    meter?.leave(job);
  };
});

function pixelsIn(picture: unknown): number {
  const { dict } = (picture ?? {}) as Stream;
  return Math.abs(Number(dict?.get('W', 'Width')) * Number(dict?.get('H', 'Height'))) || 0;
}

/** When a drawing fails, pdf.js rejects `ready`. Nothing may be waiting for it, and that would end a Node process. */
function guard(sink: Sink): void {
  if (guardedSinks.has(sink)) return;
  guardedSinks.add(sink);
  const { enqueue } = sink;
  sink.enqueue = function (...chunk) {
    enqueue.apply(this, chunk);
    this.ready.catch(() => undefined);
  };
}

// pdf.js can ask a filter before each step of a page, but passes none on to the patterns and glyphs that the page draws.
whenCaught<CanvasGraphics>('_cachedBitmapsMap', 'executeOperatorList', (prototype) => {
  const { executeOperatorList } = prototype;
  prototype.executeOperatorList = function (steps, start, onPause, onError, stepper, ownFilter) {
    const filter = (index: number): boolean => {
      reading?.meter.step(this, steps, index);
      return true;
    };
    return executeOperatorList.call(this, steps, start, onPause, onError, stepper, ownFilter ?? filter);
  };
});
