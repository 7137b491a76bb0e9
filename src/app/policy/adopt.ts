import type { NamedBlob } from '../../worker/api.ts';
import { ask, inert, messageOf } from '../../worker/bridge.ts';
import { State } from '../state.ts';
import { setPolicy } from '../storage/choices.ts';

export const policyProblem = new State<{ message?: string | undefined }>({});

/** Puts a policy in force if it is valid, and otherwise leaves the present one. */
export function adoptPolicy(files: Promise<NamedBlob[]>): void {
  const adopt = async (): Promise<undefined> => {
    const [file, second] = await files;
    if (!file || second) throw new Error('A policy is one file.');
    await setPolicy(await ask('readPolicy', file));
  };
  void adopt()
    .catch((error: unknown) => inert(messageOf(error)))
    .then((message) => policyProblem.set({ message }));
}
