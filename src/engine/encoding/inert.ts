/** Control characters, line separators, and the invisible characters that reorder or hide text. */
const ACTIVE = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}\u200b\u2060-\u2064\ufeff]/gu;
const MAX_CHARACTERS = 2000;
/** Members that Sealcheck encoded itself, and that must not be escaped or truncated. */
const ENCODED = new Set(['base64', 'crop', 'offer']);

function escape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** Makes text safe to display: escapes characters that could move a cursor or reorder a line, and limits its length. */
export function inert(text: string): string {
  const shown = text.length > MAX_CHARACTERS ? `${text.slice(0, MAX_CHARACTERS)}… (cut short)` : text;
  return shown.replace(ACTIVE, escape);
}

/** A copy of plain data for display, with every string made inert. */
export function inertCopy<T>(value: T): T {
  if (typeof value === 'string') return inert(value) as T;
  if (Array.isArray(value)) return value.map(inertCopy) as T;
  if (typeof value !== 'object' || value === null) return value;
  const members = Object.entries(value as Record<string, unknown>);
  return Object.fromEntries(
    members.map(([name, member]) => [name, ENCODED.has(name) ? member : inertCopy(member)]),
  ) as T;
}

/** Indented JSON that parses back to the same value and is safe to print. */
export function toSafeJson(value: unknown): string {
  return `${JSON.stringify(value, undefined, 2).replace(ACTIVE, (found) => (found === '\n' ? found : escape(found)))}\n`;
}
