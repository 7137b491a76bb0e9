import type { NamedBlob } from '../../worker/api.ts';
import { ask, inert, messageOf } from '../../worker/bridge.ts';
import { setPolicy } from '../state/settings.ts';
import { Store } from '../state/store.ts';

export const policyProblem = new Store<{ message?: string | undefined }>({});

/** Makes the file the active policy. If it is not valid, reports why and keeps the current one. */
export function loadPolicy(files: Promise<NamedBlob[]>): void {
  const load = async (): Promise<undefined> => {
    const [file, second] = await files;
    if (!file || second) throw new Error('A policy is one file.');
    await setPolicy(await ask('readPolicy', file));
  };
  void load()
    .catch((error: unknown) => inert(messageOf(error)))
    .then((message) => policyProblem.set({ message }));
}
