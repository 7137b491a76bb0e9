// Small tools for lists of measurements.

export function tabulate<T>(count: number, valueAt: (index: number) => T): T[] {
  const values: T[] = [];
  for (let index = 0; index < count; index++) values.push(valueAt(index));
  return values;
}

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function median(values: readonly number[]): number {
  return Float64Array.from(values).sort()[values.length >> 1] ?? NaN;
}

/** The argument from `-reach` to `reach`, in the given steps, that scores highest. */
export function findPeak(reach: number, step: number, scoreAt: (at: number) => number): { at: number; score: number } {
  const best = { at: 0, score: -Infinity };
  for (let at = -reach; at <= reach; at += step) {
    const score = scoreAt(at);
    if (score > best.score) [best.at, best.score] = [at, score];
  }
  return best;
}

/** Moves one parameter at a time while the score rises, in steps that begin as given and are halved. */
export function hillClimb(
  start: readonly number[],
  steps: readonly number[],
  scoreOf: (parameters: readonly number[]) => number,
): { parameters: readonly number[]; score: number } {
  let best = { parameters: start, score: scoreOf(start) };
  for (const size of [1, 1, 0.5, 0.5, 0.25, 0.25, 0.125]) {
    for (const [index, step] of steps.entries()) {
      for (const move of [size * step, -size * step]) {
        const parameters = best.parameters.with(index, (best.parameters[index] ?? 0) + move);
        const score = scoreOf(parameters);
        if (score > best.score) best = { parameters, score };
      }
    }
  }
  return best;
}
