// What is on the table, and how the user wants it judged.
import type { TrustEntry } from '../../engine/index.ts';
import type { Item, NamedBlob } from '../../worker/api.ts';
import { inert, messageOf } from '../../worker/bridge.ts';
import { goTo } from '../route.ts';
import { State } from '../state.ts';
import { inShortTasks } from './short-tasks.ts';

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
  /** It stays on from one check to the next. */
  strict: boolean;
  /** How many additions are still being listed. */
  arriving: number;
  /** Something to tell about the last addition. */
  remark: string | undefined;
}

const NOTHING = { additions: [], sampleTrust: undefined, at: undefined, aad: undefined, remark: undefined };

export const evidence = new State<Evidence>({ ...NOTHING, strict: false, arriving: 0 });

let nextId = 0;

/** Adds to what is there. A sample makes way, so that its key never vouches for anything else. */
export function addEvidence(files: Promise<NamedBlob[]> | NamedBlob[]): void {
  receive(Promise.resolve(files).then(toAdditions), (added) => {
    const { additions, sampleTrust } = evidence.get();
    const before = sampleTrust ? [] : additions;
    const names = new Set(added.map(({ name }) => name));
    const replaced = before.find(({ name }) => names.has(name));
    return {
      ...(sampleTrust && NOTHING),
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
  receive(arrival, (arrived) => ({ ...NOTHING, ...arrived }));
}

export function removeEvidence(addition: Addition): void {
  const additions = evidence.get().additions.filter((other) => other !== addition);
  evidence.set(additions.length > 0 ? { additions, remark: undefined } : NOTHING);
}

export function clearEvidence(): void {
  evidence.set(NOTHING);
}

function receive<T>(arrival: Promise<T>, accept: (arrived: T) => Partial<Evidence>): void {
  goTo('check');
  evidence.set({ arriving: evidence.get().arriving + 1 });
  void arrival
    .then(accept)
    .catch((error: unknown) => ({ remark: `Nothing was added. ${inert(messageOf(error))}` }))
    .then((changes) => evidence.set({ ...changes, arriving: evidence.get().arriving - 1 }));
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
