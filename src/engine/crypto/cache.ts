/** Remembers costly work on keys and certificates, which recur from one signature to the next. Starts afresh when full. */
export function boundedCache<T>(capacity: number): (key: string, compute: () => T) => T {
  const known = new Map<string, T>();
  return (key, compute) => {
    const value = known.get(key) ?? compute();
    if (known.size >= capacity) known.clear();
    known.set(key, value);
    return value;
  };
}
