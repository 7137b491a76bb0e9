// Saves results to the history, if the user has turned it on.
import { type CheckResult, messageOf } from '../../worker/bridge.ts';
import type { PastCheck } from '../../worker/past-result.ts';
import { deleteEntries, isHistoryOn, writeEntry, writeHistoryOn } from '../storage/history-database.ts';
import { Store } from './store.ts';

/** `changes` goes up whenever any tab changes the history, which tells the list to reload. */
export const history = new Store<{ on: boolean; changes: number; problem: string | undefined }>({
  on: false,
  changes: 0,
  problem: undefined,
});

const otherTabs = new BroadcastChannel('sealcheck-history');
let lastSaved: string | undefined;

export function watchHistory(): void {
  otherTabs.addEventListener('message', () => void refresh());
  void refresh();
}

export function setHistoryOn(on: boolean): Promise<void> {
  history.set({ on });
  return change('The setting could not be stored', () => writeHistoryOn(on));
}

/** Deletes one entry, or all of them if no id is given. */
export function deleteFromHistory(id?: number): Promise<void> {
  lastSaved = undefined;
  return change('Nothing was deleted', () => deleteEntries(id));
}

/** `ids` identify the files. Checking the same files again adds an entry only if the outcome differs. */
export function addToHistory(result: CheckResult, ids: readonly number[]): void {
  if (!history.get().on) return;
  void change('This result was not kept in the history', async () => {
    const past = await result.toPastCheck();
    const outcome = JSON.stringify([ids, { ...past.check, checkedAt: '' } satisfies PastCheck]);
    if (outcome !== lastSaved) await writeEntry(past.check, past.result);
    lastSaved = outcome;
  });
}

async function change(failure: string, task: () => Promise<void>): Promise<void> {
  const problem = await task().then(
    () => undefined,
    (error: unknown) => `${failure}. ${messageOf(error) || 'This browser’s storage is full or unavailable.'}`,
  );
  history.set({ problem });
  otherTabs.postMessage('changed');
  await refresh();
}

async function refresh(): Promise<void> {
  history.set({ on: await isHistoryOn().catch(() => false), changes: history.get().changes + 1 });
}
