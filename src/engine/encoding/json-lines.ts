import { MalformedError, attempt } from '../errors.ts';
import { type Json, parseJson } from './json.ts';

/**
 * Parses a JSON document, or else JSON Lines with one value per non-empty line. A value that cannot be parsed is
 * returned as its error.
 */
export function parseJsonLines(text: string): (Json | MalformedError)[] {
  const whole = attempt(() => parseJson(text));
  if (!(whole instanceof MalformedError)) return [whole];
  const lines = text.split(/[\r\n]+/).filter((line) => line.trim());
  const isJsonLines = lines.length > 1 && /^\s*\{.*\}\s*$/s.test(lines[0] ?? '');
  return isJsonLines ? lines.map((line) => attempt(() => parseJson(line))) : [whole];
}
