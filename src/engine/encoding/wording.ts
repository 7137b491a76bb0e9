import { groupBy } from '../collections.ts';

const MAX_QUOTED_CHARACTERS = 160;
const MAX_NAMES = 5;

/** Puts text from a file in quotation marks for use in a message. Long text is shortened in the middle. */
export function quote(text: string): string {
  const half = MAX_QUOTED_CHARACTERS / 2;
  return `“${text.length > MAX_QUOTED_CHARACTERS ? `${text.slice(0, half)}…${text.slice(-half)}` : text}”`;
}

/** `“a”, “b” and 7 more`. */
export function quoteAll(names: readonly string[]): string {
  const shown = names.slice(0, MAX_NAMES).map(quote);
  return joinWords(names.length > MAX_NAMES ? [...shown, `${count(names.length - MAX_NAMES)} more`] : shown);
}

/** `a, b and c`. */
export function joinWords(words: readonly string[], conjunction = 'and'): string {
  return words.length < 2
    ? words.join('')
    : `${words.slice(0, -1).join(', ')} ${conjunction} ${words.slice(-1).join('')}`;
}

/** `1 file`, `1,200 files`. */
export function count(amount: number, noun?: string): string {
  const digits = String(amount).replace(/\B(?=(\d{3})+$)/g, ',');
  return noun ? `${digits} ${noun}${amount === 1 ? '' : 's'}` : digits;
}

/** Picks the singular or plural form of a word for `amount`. */
export function singularOrPlural(amount: number, one: string, several: string): string {
  return amount === 1 ? one : several;
}

/** Counts each word, in order of first appearance: `1 invalid, 2 verified`. */
export function tally(words: readonly string[]): string {
  return [...groupBy(words, (word) => word.toLowerCase())]
    .map(([word, all]) => `${count(all.length)} ${word}`)
    .join(', ');
}
