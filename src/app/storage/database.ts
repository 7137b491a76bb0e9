// What is kept in IndexedDB. Every later release must open format version 1.
import type { DBSchema } from 'idb';
import type { TrustEntry } from '../../engine/index.ts';
import type { KeptPolicy } from '../../worker/api.ts';
import { connection } from './connection.ts';

/** The store's format version is the database's. An older release cannot open a newer store, so cannot harm it. */
const FORMAT_VERSION = 1;

interface Schema extends DBSchema {
  trust: { key: string; value: TrustEntry };
  policy: { key: 'active'; value: KeptPolicy };
}

export interface Stored {
  entries: TrustEntry[];
  policy: KeptPolicy | undefined;
}

/** An update of one entry. `apply` gets undefined if there is no such entry, and returns undefined to delete it. */
export type Change = [id: string, apply: (entry: TrustEntry | undefined) => TrustEntry | undefined];

const database = connection<Schema>('sealcheck', FORMAT_VERSION, (created) => {
  created.createObjectStore('trust', { keyPath: 'id' });
  created.createObjectStore('policy');
});

export async function readStored(): Promise<Stored> {
  const opened = await database();
  const [entries, policy] = await Promise.all([opened.getAll('trust'), opened.get('policy', 'active')]);
  return { entries, policy };
}

/** Reads and writes in one transaction, so that two tabs never undo one another's changes. */
export async function writeChanges(changes: readonly Change[]): Promise<void> {
  const { store, done } = (await database()).transaction('trust', 'readwrite');
  const write = async (): Promise<void> => {
    for (const [id, apply] of changes) {
      const next = apply(await store.get(id));
      await (next ? store.put(next) : store.delete(id));
    }
  };
  await Promise.all([write(), done]);
}

export async function writePolicy(policy: KeptPolicy | undefined): Promise<void> {
  const opened = await database();
  await (policy ? opened.put('policy', policy, 'active') : opened.delete('policy', 'active'));
}
