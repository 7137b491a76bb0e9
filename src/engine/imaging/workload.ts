import { enforce } from '../limits.ts';

const MIB = 1024 * 1024;

/** The work of one element of an SVG, or one step of a PDF page, beside the pixels that it paints. */
export const STEP_WORK = 4_000;
/** The work of decoding one pixel of a picture. */
export const DECODING_WORK = 10;

/**
 * The work that one file has taken, counted in plain pixels filled. Each page and picture has limits of its own, but a
 * small file can repeat a costly one thousands of times.
 */
export class Workload {
  /** Names the file in a refusal. */
  readonly subject: string;
  /** The file's size, and at least 1. */
  readonly mebibytes: number;
  #work = 0;

  constructor({ path, size }: { path: string; size: number }) {
    this.subject = path;
    this.mebibytes = Math.max(1, size / MIB);
  }

  spend(work: number): void {
    this.#work += work;
    enforce('documentWork', this.#work / 1e6 / this.mebibytes, this.subject);
  }
}
