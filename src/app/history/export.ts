import type { Result, TrustEntry } from '../../engine/index.ts';
import { ask, toSafeJson } from '../../worker/bridge.ts';
import { download } from '../browser/download.ts';
import { type HistoryEntry, readResult } from '../storage/history-database.ts';
import { flagsOf } from './flags.ts';

export async function exportEntries(
  entries: readonly HistoryEntry[],
  trust: readonly TrustEntry[],
  form: 'json' | 'csv',
): Promise<void> {
  const kept = [];
  for (const entry of entries) {
    const result = await readResult(entry.id);
    if (result) kept.push({ ...entry, flags: flagsOf(entry, trust), result });
  }
  const content =
    form === 'csv'
      ? await ask(
          'historyCsv',
          kept.map(({ checkedAt, flags, result }) => ({ checkedAt, flag: flags.join(' '), result })),
        )
      : toSafeJson({
          schema: 'sealcheck-history/1',
          entries: kept.map(({ checkedAt, files, fileCount, reportCount, flags, result }) => ({
            checkedAt,
            files,
            fileCount,
            reportCount,
            flags,
            result: JSON.parse(result) as Result,
          })),
        });
  download(`sealcheck-history.${form}`, content);
}
