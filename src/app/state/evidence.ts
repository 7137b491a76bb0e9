// The files that the user has added, and the options for checking them.
import type { TrustEntry } from '../../engine/index.ts';
import type { Item, NamedBlob } from '../../worker/api.ts';
import { inert, messageOf } from '../../worker/bridge.ts';
import { inShortTasks } from '../browser/short-tasks.ts';
import { goTo } from './route.ts';
import { Store } from './store.ts';

/** A file, or a folder with its files, as the user added it. */
export interface Addition {
  name: string;
  items: Item[];
}

export interface Evidence {
  additions: Addition[];
  /** Set while a sample is shown. Then these entries are trusted, and no others. */
  sampleTrust: TrustEntry[] | undefined;
  at: Date | undefined;
  aad: string | undefined;
  /** Unlike the other options, this is not reset by "Start over". */
  strict: boolean;
  /** How many additions are still being listed. */
  pending: number;
  /** A notice about the last addition, such as that it replaced another. */
  remark: string | undefined;
}

const EMPTY = { additions: [], sampleTrust: undefined, at: undefined, aad: undefined, remark: undefined };

export const evidence = new Store<Evidence>({ ...EMPTY, strict: false, pending: 0 });

let nextId = 0;

/** Adds files to the current ones. A sample on screen is cleared first, so that its key is never used for them. */
export function addEvidence(files: Promise<NamedBlob[]> | NamedBlob[]): void {
  receive(Promise.resolve(files).then(toAdditions), (added) => {
    const { additions, sampleTrust } = evidence.get();
    const before = sampleTrust ? [] : additions;
    const names = new Set(added.map(({ name }) => name));
    const replaced = before.find(({ name }) => names.has(name));
    return {
      ...(sampleTrust && EMPTY),
      additions: [...before.filter(({ name }) => !names.has(name)), ...added],
      remark: replaced && `“${inert(replaced.name)}” replaced what you had added under that name.`,
    };
  });
}

export function showSample(sample: Promise<{ files: NamedBlob[]; trust: TrustEntry[] }>): void {
  const arrival = sample.then(async ({ files, trust }) => ({
    additions: await toAdditions(files),
    sampleTrust: trust,
  }));
  receive(arrival, (arrived) => ({ ...EMPTY, ...arrived }));
}

export function removeEvidence(addition: Addition): void {
  const additions = evidence.get().additions.filter((other) => other !== addition);
  evidence.set(additions.length > 0 ? { additions, remark: undefined } : EMPTY);
}

export function clearEvidence(): void {
  evidence.set(EMPTY);
}

function receive<T>(arrival: Promise<T>, accept: (arrived: T) => Partial<Evidence>): void {
  goTo('check');
  evidence.set({ pending: evidence.get().pending + 1 });
  void arrival
    .then(accept)
    .catch((error: unknown) => ({ remark: `Nothing was added. ${inert(messageOf(error))}` }))
    .then((changes) => evidence.set({ ...changes, pending: evidence.get().pending - 1 }));
}

async function toAdditions(files: readonly NamedBlob[]): Promise<Addition[]> {
  if (files.length === 0) throw new Error('It holds no files.');
  const additions = new Map<string, Addition>();
  const paths = new Set<string>();
  await inShortTasks(files, ({ path: wanted, data }) => {
    // Files from several folders can arrive together under one name.
    let path = wanted;
    for (let copy = 2; paths.has(path); copy++) path = `(${copy})/${wanted}`;
    paths.add(path);
    const [name = ''] = path.split('/', 1);
    const addition = additions.get(name) ?? { name, items: [] };
    addition.items.push({ id: nextId++, path, data });
    additions.set(name, addition);
  });
  return [...additions.values()];
}
