// Verifies again whenever the files, the keys, the policy or the date change, so that no stale verdict is ever shown.
import type { Progress } from '../../engine/index.ts';
import { type CheckResult, check, isNotLoaded, messageOf } from '../../worker/bridge.ts';
import { evidence } from './evidence.ts';
import { addToHistory } from './history.ts';
import { settings } from './settings.ts';
import { Store } from './store.ts';

export type Outcome =
  | { status: 'idle' }
  | { status: 'running'; progress?: Progress }
  | { status: 'cancelled' }
  | { status: 'failed'; message: string; needsReload: boolean }
  | { status: 'done'; result: CheckResult };

export const checking = new Store<{ outcome: Outcome }>({ outcome: { status: 'idle' } });

let running: AbortController | undefined;
let lastInputs: unknown[] = [];

export function checkOnEveryChange(): void {
  const onChange = (): void => {
    const { additions, sampleTrust, strict, at, aad, pending: arriving } = evidence.get();
    const { entries, policy, storage } = settings.get();
    const inputs = [additions, sampleTrust, strict, at, aad, arriving > 0, entries, policy, storage === 'loading'];
    if (inputs.every((input, index) => input === lastInputs[index])) return;
    lastInputs = inputs;
    checkAgain();
  };
  evidence.subscribe(onChange);
  settings.subscribe(onChange);
}

export function checkAgain(): void {
  running?.abort();
  const { additions, sampleTrust, strict, at, aad, pending: arriving } = evidence.get();
  const { entries, policy, storage } = settings.get();
  checking.set({ outcome: { status: additions.length > 0 || arriving > 0 ? 'running' : 'idle' } });
  if (additions.length === 0 || arriving > 0 || storage === 'loading') return;

  const { signal } = (running = new AbortController());
  const report = (outcome: Outcome): void => {
    if (!signal.aborted) checking.set({ outcome });
  };
  const items = additions.flatMap((addition) => addition.items);
  const options = { ...(sampleTrust ? { trust: sampleTrust } : { trust: entries, policy }), strict, at, aad };
  check(items, options, signal, (progress) => report({ status: 'running', progress })).then(
    (result) => {
      report({ status: 'done', result });
      if (!signal.aborted && !sampleTrust)
        addToHistory(
          result,
          items.map(({ id }) => id),
        );
    },
    (error: unknown) => report({ status: 'failed', message: messageOf(error), needsReload: isNotLoaded(error) }),
  );
}

export function cancelCheck(): void {
  running?.abort();
  checking.set({ outcome: { status: 'cancelled' } });
}
