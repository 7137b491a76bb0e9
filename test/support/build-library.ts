// Documents are read in a process of their own, which runs the built library. So the tests build it first.
import { execFileSync } from 'node:child_process';

export function setup() {
  execFileSync(process.execPath, ['--import', 'tsx', 'scripts/build-library.ts']);
}
