import { expect, it } from 'vitest';
import { EvidenceFile } from '../../src/engine/intake/file.ts';
import { linesOf } from '../../src/engine/intake/lines.ts';
import { readAhead } from '../../src/engine/intake/source.ts';
import { nodePlatform } from '../../src/node/platform.ts';

const TEXT = `${' '.repeat(5000)}\r\n"café’s €"\r\n\r\nb\rc\n`;

it.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['big-endian UTF-16 without a mark', Buffer.from(TEXT, 'utf16le').swap16()],
  ['Windows-1252', Buffer.from(TEXT.replace('’', '\x92').replace('€', '\x80'), 'latin1')],
])('numbers the lines of %s, however it arrives', async (_, bytes) => {
  for (const step of [1, 3, bytes.length]) {
    const stream = (start: number, end: number) =>
      readAhead(start, end, step, async (from, to) => bytes.subarray(from, to));
    const file = new EvidenceFile({ path: 'log', size: bytes.length, stream }, nodePlatform);
    await file.loadHead();
    const lines = [];
    for await (const { number, text } of linesOf(file)) lines.push(`${number} ${text}`);
    expect(lines).toEqual(['2 "café’s €"', '4 b', '5 c']);
  }
});
