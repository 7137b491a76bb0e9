import { inert } from '../../engine/encoding/inert.ts';

/** For lines that hold names from files, which must not be able to steer the terminal. */
export function printLines(lines: readonly string[]): void {
  process.stdout.write(lines.map((line) => `${inert(line)}\n`).join(''));
}
