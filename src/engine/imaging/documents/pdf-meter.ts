import { SealcheckError } from '../../errors.ts';
import { type Limit, enforce } from '../../limits.ts';
import { DECODING_WORK, STEP_WORK, type Workload } from '../workload.ts';
import { type Painter, type Steps, paintOf } from './pdf-paint.ts';
import { OPS } from './pdfjs.ts';

/** What it takes to parse each, in drawing steps. */
const PARSING = {
  opening: 1,
  byte: 1 / 64,
  instruction: 1,
  pathSegment: 1 / 8,
  /** Each instruction is slower by every state that was saved and not yet restored. */
  savedState: 1 / 256,
};
/** A dense plot takes several times as many steps to parse as to draw. Unlike a bomb, it makes a large file. */
const MOST_PARSING_ALLOWANCE = 4;
const BYTE_WORK = 4;
/** A new canvas takes memory as well as time, so it counts as painted this many times. */
const CANVAS_PASSES = 8;

/** Holds what pdf.js does for one PDF against the limits, and notes the parts of a page that it gives up on. */
export class PdfMeter {
  readonly #workload: Workload;
  #page = { parsed: 0, steps: 0, bytes: 0, paint: 0 };
  /** The lists of instructions and the pictures that were begun and not finished. */
  readonly #unfinished = new Set<object>();
  #refusal: SealcheckError | undefined;

  constructor(workload: Workload) {
    this.#workload = workload;
  }

  get isUnfinished(): boolean {
    return this.#unfinished.size > 0;
  }

  startPage(): void {
    this.#unfinished.clear();
    this.startDrawing();
  }

  /** A page is drawn once for each look at it. */
  startDrawing(): void {
    this.#page = { parsed: 0, steps: 0, bytes: 0, paint: 0 };
  }

  /** pdf.js swallows most errors, so a refusal is kept and thrown again. */
  refuse(refusal: SealcheckError): never {
    throw (this.#refusal = refusal);
  }

  throwIfRefused(): void {
    if (this.#refusal) throw this.#refusal;
  }

  /** A list of instructions or a picture is being read. */
  enter(part: object): void {
    if (this.#unfinished.has(part)) return;
    this.#unfinished.add(part);
    this.#countParsing(PARSING.opening);
  }

  leave(part: object): void {
    this.#unfinished.delete(part);
  }

  parse(instruction: number, savedStates: number): void {
    const isSegment = instruction >= OPS.moveTo && instruction <= OPS.rectangle;
    this.#countParsing((isSegment ? PARSING.pathSegment : PARSING.instruction) + savedStates * PARSING.savedState);
  }

  parseBytes(bytes: number): void {
    this.#countParsing(bytes * PARSING.byte);
  }

  unpack(bytes: number): void {
    this.#count('pdfPageBytes', (this.#page.bytes += bytes), bytes * BYTE_WORK);
  }

  /** A picture is about to be decoded. */
  decode(pixels: number): void {
    this.#count('pictureMegapixels', pixels / 1e6, pixels * DECODING_WORK);
    this.unpack(pixels);
  }

  /** A canvas is about to be made. */
  allocate(pixels: number): void {
    this.#count('pictureMegapixels', pixels / 1e6, 0);
    this.#count('pdfPaint', (this.#page.paint += pixels * CANVAS_PASSES) / 1e6, pixels);
  }

  step(painter: Painter, steps: Steps, index: number): void {
    this.#count('pdfSteps', ++this.#page.steps, STEP_WORK);
    this.paint(paintOf(painter, steps, index));
  }

  /** A size that is not a number paints nothing. */
  paint(pixels: number): void {
    if (pixels > 0) this.#count('pdfPaint', (this.#page.paint += pixels) / 1e6, pixels);
  }

  #countParsing(steps: number): void {
    const allowance = Math.min(MOST_PARSING_ALLOWANCE, this.#workload.mebibytes);
    this.#count('pdfSteps', (this.#page.parsed += steps / allowance), steps * STEP_WORK);
  }

  #count(limit: Limit, amount: number, work: number): void {
    this.throwIfRefused();
    try {
      enforce(limit, amount, this.#workload.subject);
      this.#workload.spend(work);
    } catch (error) {
      if (error instanceof SealcheckError) this.refuse(error);
      throw error;
    }
  }
}
