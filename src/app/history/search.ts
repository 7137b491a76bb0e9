import { formatTime } from '../../worker/bridge.ts';
import type { PastCheck } from '../../worker/past-result.ts';

/**
 * Whether every word of the query occurs in the entry, in any letter case. "verified" must match the whole verdict,
 * or it would find UNVERIFIED too.
 */
export function matches(entry: PastCheck, flags: readonly string[], query: string): boolean {
  const { checkedAt, verdict, summary, files, signers } = entry;
  const parts = [
    formatTime(new Date(checkedAt)),
    summary,
    ...flags,
    ...files.flatMap(({ path, sha256 }) => [path, sha256]),
    ...signers.flatMap(({ name, fingerprint }) => [name, fingerprint]),
  ];
  const text = normalized(parts.join('\n'));
  return normalized(query)
    .split(/\s+/)
    .every((word) =>
      /^(?:un)?verified$/.test(word)
        ? word === normalized(verdict)
        : normalized(verdict).startsWith(word) || text.includes(word),
    );
}

function normalized(text: string): string {
  return text.normalize('NFC').toLowerCase();
}
