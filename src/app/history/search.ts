import { formatTime } from '../../worker/bridge.ts';
import type { PastCheck } from '../../worker/past-result.ts';

/** Each word must stand somewhere in the entry, in any letter case. A verdict must be the whole word, or VERIFIED would find UNVERIFIED. */
export function matches(entry: PastCheck, flags: readonly string[], query: string): boolean {
  const { checkedAt, verdict, summary, files, signers } = entry;
  const parts = [
    formatTime(new Date(checkedAt)),
    summary,
    ...flags,
    ...files.flatMap(({ path, sha256 }) => [path, sha256]),
    ...signers.flatMap(({ name, fingerprint }) => [name, fingerprint]),
  ];
  const text = plain(parts.join('\n'));
  return plain(query)
    .split(/\s+/)
    .every((word) =>
      /^(?:un)?verified$/.test(word) ? word === plain(verdict) : plain(verdict).startsWith(word) || text.includes(word),
    );
}

function plain(text: string): string {
  return text.normalize('NFC').toLowerCase();
}
