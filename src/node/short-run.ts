import { setFlagsFromString } from 'node:v8';

/** Tunes V8 for a short-lived process. The flags are global, so call this only in Sealcheck's own processes. */
export function tuneForShortRun(): void {
  // V8 would check all of the WebAssembly ahead of use and optimise most of it, which costs more than it saves.
  setFlagsFromString('--wasm-lazy-validation');
  setFlagsFromString('--wasm-tiering-budget=200000000');
}
