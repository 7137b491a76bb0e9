/**
 * A cache for costly work on keys and certificates, which recur across signatures. It is emptied when full. Rejected
 * promises are removed, since the failure may be temporary.
 */
export function boundedCache<T>(capacity: number): (key: string, compute: () => T) => T {
  const known = new Map<string, T>();
  return (key, compute) => {
    const kept = known.get(key);
    if (kept !== undefined) return kept;
    const value = compute();
    if (value instanceof Promise) value.catch(() => known.delete(key));
    if (known.size >= capacity) known.clear();
    known.set(key, value);
    return value;
  };
}
