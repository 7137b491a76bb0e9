import { fromLatin1, latin1 } from '../encoding/bytes.ts';
import { decodeText, utf16Order } from '../encoding/text.ts';
import { enforce } from '../limits.ts';
import type { EvidenceFile } from './file.ts';

export interface Line {
  /** From 1. */
  number: number;
  text: string;
}

const LINE_END = /\r\n?|\n/;
const BEYOND_ASCII = /[\x80-\xff]/;

/** Streams the lines of a text file that are not blank, in any encoding that `decodeText` takes. */
export async function* linesOf(file: EvidenceFile): AsyncGenerator<Line> {
  const wide = utf16Order(file.head);
  for await (const { number, text: raw } of split(wide ? wideText(file, wide) : narrowText(file), file.path)) {
    // Decode line by line, since only a whole line shows whether it is valid UTF-8.
    const text = !wide && BEYOND_ASCII.test(raw) ? decodeText(fromLatin1(raw)) : raw;
    if (text.trim()) yield { number, text };
  }
}

async function* wideText(file: EvidenceFile, encoding: string): AsyncIterable<string> {
  const decoder = new TextDecoder(encoding);
  for await (const chunk of file.stream()) yield decoder.decode(chunk, { stream: true });
  yield decoder.decode();
}

/** One character for each byte. */
async function* narrowText(file: EvidenceFile): AsyncIterable<string> {
  for await (const chunk of file.stream()) yield latin1(chunk);
}

async function* split(texts: AsyncIterable<string>, subject: string): AsyncIterable<Line> {
  let number = 1;
  let open = '';
  let afterReturn = false;
  for await (const text of texts) {
    // A CR LF that is split between two chunks is still one line ending.
    const pieces = (afterReturn && text.startsWith('\n') ? text.slice(1) : text).split(LINE_END);
    if (text) afterReturn = text.endsWith('\r');
    for (const [index, piece] of pieces.entries()) {
      open += piece;
      enforce('lineBytes', open.length, subject);
      if (index === pieces.length - 1) break;
      if (open) yield { number, text: open };
      number++;
      open = '';
    }
  }
  yield { number, text: open };
}
