import { setFlagsFromString } from 'node:v8';

/** For Sealcheck's own processes only, as it changes what is global. */
export function tuneForShortRun(): void {
  // V8 would check all of the WebAssembly ahead of use and optimise most of it, which costs more than it saves.
  setFlagsFromString('--wasm-lazy-validation');
  setFlagsFromString('--wasm-tiering-budget=200000000');
}
