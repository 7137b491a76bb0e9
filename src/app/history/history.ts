// Keeps results once the user has turned that on.
import { type CheckResult, messageOf } from '../../worker/bridge.ts';
import type { PastCheck } from '../../worker/past-result.ts';
import { State } from '../state.ts';
import { deleteEntries, isHistoryOn, writeEntry, writeHistoryOn } from '../storage/history-database.ts';

/** `changes` counts them, in all tabs, so that the list knows when to read the entries again. */
export const history = new State<{ on: boolean; changes: number; problem: string | undefined }>({
  on: false,
  changes: 0,
  problem: undefined,
});

const otherTabs = new BroadcastChannel('sealcheck-history');
let lastKept: string | undefined;

export function watchHistory(): void {
  otherTabs.addEventListener('message', () => void refresh());
  void refresh();
}

export function turnHistory(on: boolean): Promise<void> {
  history.set({ on });
  return change('The setting could not be stored', () => writeHistoryOn(on));
}

/** With no id, all entries. */
export function forget(id?: number): Promise<void> {
  lastKept = undefined;
  return change('Nothing was deleted', () => deleteEntries(id));
}

/** The items' `ids` tell one drop from another. Checking the same drop again adds an entry only where the outcome differs. */
export function keep(result: CheckResult, ids: readonly number[]): void {
  if (!history.get().on) return;
  void change('This result was not kept in the history', async () => {
    const past = await result.toPastCheck();
    const outcome = JSON.stringify([ids, { ...past.check, checkedAt: '' } satisfies PastCheck]);
    if (outcome !== lastKept) await writeEntry(past.check, past.result);
    lastKept = outcome;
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
