// The history has its own database, so that the keys' database needs no migration and a tab that runs a release without
// the history keeps working. Every later release must open format version 1.
import type { DBSchema } from 'idb';
import type { PastCheck } from '../../worker/past-result.ts';
import { connection } from './connection.ts';

export const MAX_ENTRIES = 1000;
/** Counted in the characters of their JSON. */
const MAX_MEGABYTES = 50;
const FORMAT_VERSION = 1;

export interface HistoryEntry extends PastCheck {
  /** Auto-incremented, so a newer entry has a higher id. */
  id: number;
}

interface Schema extends DBSchema {
  settings: { key: 'on'; value: boolean };
  checks: { key: number; value: PastCheck & { id?: number } };
  /** `results` and `sizes` are keyed by the id of their check. */
  results: { key: number; value: string };
  sizes: { key: number; value: number };
}

const ENTRY_STORES = ['checks', 'results', 'sizes'] as const;

const database = connection<Schema>('sealcheck-history', FORMAT_VERSION, (created) => {
  created.createObjectStore('checks', { keyPath: 'id', autoIncrement: true });
  for (const name of ['settings', 'results', 'sizes'] as const) created.createObjectStore(name);
});

export async function isHistoryOn(): Promise<boolean> {
  return (await (await database()).get('settings', 'on')) ?? false;
}

export async function writeHistoryOn(on: boolean): Promise<void> {
  await (await database()).put('settings', on, 'on');
}

/** The newest first. */
export async function readEntries(): Promise<HistoryEntry[]> {
  return ((await (await database()).getAll('checks')) as HistoryEntry[]).reverse();
}

/** As JSON. Undefined once the entry has been deleted. */
export async function readResult(id: number): Promise<string | undefined> {
  return (await database()).get('results', id);
}

/** Drops the oldest entries to make room. Does nothing where another tab has turned the history off. */
export async function writeEntry(check: PastCheck, result: string): Promise<void> {
  const transaction = (await database()).transaction([...ENTRY_STORES, 'settings'], 'readwrite');
  async function write(): Promise<void> {
    if (!(await transaction.objectStore('settings').get('on'))) return;
    const sizes = transaction.objectStore('sizes');
    const id = await transaction.objectStore('checks').add(check);
    await transaction.objectStore('results').add(result, id);
    await sizes.add(JSON.stringify(check).length + result.length, id);
    const [ids, lengths] = [(await sizes.getAllKeys()).reverse(), (await sizes.getAll()).reverse()];
    let total = 0;
    const firstOver =
      ids[lengths.findIndex((length, index) => (total += length) > MAX_MEGABYTES * 1e6 || index >= MAX_ENTRIES)];
    if (firstOver === undefined) return;
    for (const name of ENTRY_STORES) await transaction.objectStore(name).delete(IDBKeyRange.upperBound(firstOver));
  }
  await Promise.all([write(), transaction.done]);
}

/** Deletes one entry, or all of them if no id is given. */
export async function deleteEntries(id?: number): Promise<void> {
  const transaction = (await database()).transaction(ENTRY_STORES, 'readwrite');
  const stores = ENTRY_STORES.map((name) => transaction.objectStore(name));
  await Promise.all([
    ...stores.map((store) => (id === undefined ? store.clear() : store.delete(id))),
    transaction.done,
  ]);
}
