// The user's trusted keys and policy: stored where the browser allows it, and kept in memory where it does not.
import type { TrustEntry } from '../../engine/index.ts';
import type { KeptPolicy } from '../../worker/api.ts';
import { type Change, type Stored, readStored, writeChanges, writePolicy } from '../storage/database.ts';
import { Store } from './store.ts';

/** `evictable`: stored, but the browser may clear it when space runs low or the app goes unused. */
export type StorageStatus = 'loading' | 'persistent' | 'evictable' | 'unavailable' | 'full' | 'newer';

const OPEN_TIMEOUT_MS = 5000;
const NOTHING_STORED: Stored = { entries: [], policy: undefined };

export const settings = new Store<Stored & { storage: StorageStatus }>({ ...NOTHING_STORED, storage: 'loading' });

const otherTabs = new BroadcastChannel('sealcheck-choices');
let stored = NOTHING_STORED;
/** Changes that could not be written. They are applied on top of what is stored, and retried with the next change. */
let unsaved: { changes: Change[]; policy?: { value: KeptPolicy | undefined } } = { changes: [] };
let queue = Promise.resolve();

export function watchSettings(): void {
  const refresh = (): void => void synchronise();
  otherTabs.addEventListener('message', refresh);
  document.addEventListener('visibilitychange', () => document.hidden || refresh());
  refresh();
}

/** Adding a key again keeps the user's name and limits for it, and never lifts a revocation. */
export function addEntries(entries: readonly TrustEntry[]): Promise<void> {
  if ('storage' in navigator)
    navigator.storage.persist().then(
      () => synchronise(),
      () => undefined,
    );
  const merge = (added: TrustEntry, kept: TrustEntry | undefined): TrustEntry => ({
    ...added,
    ...kept,
    ...(added.attributes && { attributes: added.attributes }),
    ...(added.revoked && { revoked: true }),
  });
  return change(entries.map((added) => [added.id, (kept) => merge(added, kept)]));
}

/** A member set to undefined is removed from the entry. */
export function editEntry(id: string, edits: Partial<TrustEntry>): Promise<void> {
  const edited = (kept: TrustEntry): TrustEntry =>
    Object.fromEntries(
      Object.entries<unknown>({ ...kept, ...edits }).filter(([, value]) => value !== undefined),
    ) as unknown as TrustEntry;
  return change([[id, (kept) => kept && edited(kept)]]);
}

export function removeEntry(id: string): Promise<void> {
  return change([[id, () => undefined]]);
}

export function setPolicy(value: KeptPolicy | undefined): Promise<void> {
  return synchronise(() => (unsaved.policy = { value }));
}

function change(changes: Change[]): Promise<void> {
  return synchronise(() => unsaved.changes.push(...changes));
}

/** Writes what is unsaved, reads the store again and publishes it. One runs at a time. */
function synchronise(beforeSaving?: () => unknown): Promise<void> {
  queue = queue.then(async () => {
    beforeSaving?.();
    const writeFailure = await save().catch(failureOf);
    const readFailure = await load().catch(failureOf);
    // A newer release may since have revoked what was read earlier.
    if (readFailure === 'newer') stored = NOTHING_STORED;
    const persistent = 'storage' in navigator && (await navigator.storage.persisted().catch(() => false));
    publish(readFailure ?? writeFailure ?? (persistent ? 'persistent' : 'evictable'));
  });
  return queue;
}

async function save(): Promise<undefined> {
  const { changes, policy } = unsaved;
  if (changes.length === 0 && !policy) return;
  await withTimeout(Promise.all([writeChanges(changes), policy && writePolicy(policy.value)]));
  unsaved = { changes: [] };
  otherTabs.postMessage('changed');
}

async function load(): Promise<undefined> {
  stored = await withTimeout(readStored());
}

function publish(storage: StorageStatus): void {
  const byId = new Map<string, TrustEntry | undefined>(stored.entries.map((entry) => [entry.id, entry]));
  for (const [id, apply] of unsaved.changes) byId.set(id, apply(byId.get(id)));
  const entries = [...byId.values()]
    .filter((entry) => entry !== undefined)
    .sort((a, b) => a.name.localeCompare(b.name));
  const policy = unsaved.policy ? unsaved.policy.value : stored.policy;
  // An unchanged value keeps its identity, so that nothing is verified again for no reason.
  const keep = <T>(before: T, now: T): T => (JSON.stringify(before) === JSON.stringify(now) ? before : now);
  settings.set({
    entries: keep(settings.get().entries, entries),
    policy: keep(settings.get().policy, policy),
    storage,
  });
}

function failureOf(error: unknown): StorageStatus {
  const name = error instanceof DOMException ? error.name : '';
  if (name === 'QuotaExceededError') return 'full';
  return name === 'VersionError' ? 'newer' : 'unavailable';
}

/** Some browsers never answer where storage is blocked. */
function withTimeout<T>(work: Promise<T>): Promise<T> {
  return Promise.race([work, new Promise<never>((_, reject) => setTimeout(reject, OPEN_TIMEOUT_MS))]);
}
