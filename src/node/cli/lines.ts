import { inert } from '../../engine/encoding/inert.ts';

/** Prints lines with control characters made harmless, so that names from files cannot control the terminal. */
export function printLines(lines: readonly string[]): void {
  process.stdout.write(lines.map((line) => `${inert(line)}\n`).join(''));
}
