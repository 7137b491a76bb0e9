// A receipt's input and output may be plain SHA-256 hashes. A match is information; a mismatch proves nothing.
import { mapConcurrently } from '../../collections.ts';
import { sha256Hex } from '../../crypto/hash.ts';
import { textAt } from '../../encoding/json-path.ts';
import type { JsonObject } from '../../encoding/json.ts';
import { quote } from '../../encoding/wording.ts';
import { asMalformed, orUndefined } from '../../errors.ts';
import type { Outcome } from '../../finding/outcome.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { note } from '../../report/checks.ts';

/** Says which of the supplied texts a receipt's hashes match. The files stay uncovered, as nothing vouches. */
export type Texts = (receipt: JsonObject) => Outcome;

const SIDES = ['input', 'output'] as const;
/** Such a text was sent in one request, so a larger file is not one. */
const MAX_TEXT_BYTES = 16 * 1024 * 1024;

export async function suppliedTexts(files: readonly EvidenceFile[]): Promise<Texts> {
  const small = files.filter(({ size }) => size <= MAX_TEXT_BYTES);
  const names = new Map((await mapConcurrently(small, hashesOf)).flat());
  return (receipt) => ({
    checks: SIDES.flatMap((side) => {
      const name = names.get(textAt(receipt, `${side}_hash`)?.toLowerCase() ?? '');
      return name ? note(`veridex.${side}`, `For information: its ${side} hash is the plain SHA-256 of ${name}.`) : [];
    }),
  });
}

/** Of the file, and of the two texts in it if it is a saved attest request. */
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
