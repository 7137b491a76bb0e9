import { useSyncExternalStore } from 'react';

/** A value that lives outside React, and that components follow. */
export class State<T extends object> {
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

export function useShared<T extends object>(state: State<T>): T {
  return useSyncExternalStore(state.subscribe, state.get);
}
