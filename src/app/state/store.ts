import { useSyncExternalStore } from 'react';

/** State that lives outside React. Components subscribe to it with `useStore`. */
export class Store<T extends object> {
  #value: T;
  readonly #listeners = new Set<() => void>();

  constructor(initial: T) {
    this.#value = initial;
  }

  readonly get = (): T => this.#value;

  readonly subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  };

  set(changes: Partial<T>): void {
    this.#value = { ...this.#value, ...changes };
    for (const listener of this.#listeners) listener();
  }
}

export function useStore<T extends object>(state: Store<T>): T {
  return useSyncExternalStore(state.subscribe, state.get);
}
