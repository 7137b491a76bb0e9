/** Options for fast-check: the same cases on every run. `FUZZ_RUNS` sets the number for a long run. */
export function seeded(runs: number) {
  return { seed: 20260301, numRuns: Number(process.env.FUZZ_RUNS ?? runs) };
}
