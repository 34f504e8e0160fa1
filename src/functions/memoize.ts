/** Caches a slow function whose arguments repeat, such as patterns or dates. The cache is cleared when it is full. */
export function memoized<Result, Key = string>(compute: (key: Key) => Result, capacity = 256): (key: Key) => Result {
  const cache = new Map<Key, Result>();
  return (key) => {
    let result = cache.get(key);
    if (result === undefined && !cache.has(key)) {
      if (cache.size === capacity) cache.clear();
      result = compute(key);
      cache.set(key, result);
    }
    return result as Result;
  };
}
