import type { EvidenceFile } from '../intake/file.ts';
import { enforce } from '../limits.ts';
import { hasMagic } from './bytes.ts';

export interface Line {
  /** From 1. */
  number: number;
  text: string;
}

const LINE_END = /\r\n?|\n/;

/** Streams the lines of a text file that are not blank, in UTF-8 or UTF-16 and with any line ending. */
export async function* linesOf(file: EvidenceFile): AsyncGenerator<Line> {
  const decoder = new TextDecoder(encodingOf(file.head));
  let [number, open, afterReturn] = [1, '', false];
  for await (const chunk of file.stream()) {
    const text = decoder.decode(chunk, { stream: true });
    // A CR LF that is split between two chunks is still one line ending.
    const pieces = (afterReturn && text.startsWith('\n') ? text.slice(1) : text).split(LINE_END);
    if (text) afterReturn = text.endsWith('\r');
    for (const [index, piece] of pieces.entries()) {
      open += piece;
      enforce('lineBytes', open.length, file.path);
      if (index === pieces.length - 1) break;
      if (open.trim()) yield { number, text: open };
      [number, open] = [number + 1, ''];
    }
  }
  open += decoder.decode();
  if (open.trim()) yield { number, text: open };
}

/** A log of JSON lines starts with ASCII, so in UTF-16 without a mark one of its first two bytes is zero. */
function encodingOf(head: Uint8Array): string {
  if (hasMagic(head, '\xfe\xff') || head[0] === 0) return 'utf-16be';
  return hasMagic(head, '\xff\xfe') || head[1] === 0 ? 'utf-16le' : 'utf-8';
}
