// Compares a receipt's input and output hashes with the supplied files. These may be plain SHA-256 hashes, so a match
// is reported as a note, and a mismatch proves nothing.
import { mapConcurrently } from '../../collections.ts';
import { sha256Hex } from '../../crypto/hash.ts';
import { textAt } from '../../encoding/json-path.ts';
import type { JsonObject } from '../../encoding/json.ts';
import { quote } from '../../encoding/wording.ts';
import { asMalformed, orUndefined } from '../../errors.ts';
import type { Outcome } from '../../finding/outcome.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { note } from '../../report/checks.ts';

/** Notes which supplied texts match a receipt's hashes. The files stay uncovered, as nothing vouches for them. */
export type TextMatcher = (receipt: JsonObject) => Outcome;

const SIDES = ['input', 'output'] as const;
/** An input or output text was sent in a single request, so a larger file cannot be one. */
const MAX_TEXT_BYTES = 16 * 1024 * 1024;

export async function newTextMatcher(files: readonly EvidenceFile[]): Promise<TextMatcher> {
  const small = files.filter(({ size }) => size <= MAX_TEXT_BYTES);
  const names = new Map((await mapConcurrently(small, hashesOf)).flat());
  return (receipt) => ({
    checks: SIDES.flatMap((side) => {
      const name = names.get(textAt(receipt, `${side}_hash`)?.toLowerCase() ?? '');
      return name ? note(`veridex.${side}`, `For information: its ${side} hash is the plain SHA-256 of ${name}.`) : [];
    }),
  });
}

/** The hash of the file and, if it is a saved attest request, the hashes of its input and output texts. */
async function hashesOf(file: EvidenceFile): Promise<[hash: string, name: string][]> {
  const whole = orUndefined(await file.sha256Hex().catch(asMalformed));
  if (!whole) return [];
  const json = await file.json();
  const members = SIDES.flatMap((side): [string, string][] => {
    const text = textAt(json, side);
    return text === undefined ? [] : [[sha256Hex(text), `the ${side} in ${quote(file.path)}`]];
  });
  return [[whole, quote(file.path)], ...members];
}
