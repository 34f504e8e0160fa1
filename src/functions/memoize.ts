const MAX_CACHED = 256;

/** Caches compiled patterns, which may come from a column but seldom change from row to row. */
export function memoized<T>(compile: (pattern: string) => T): (pattern: string) => T {
  const compiled = new Map<string, T>();
  return (pattern) => {
    if (!compiled.has(pattern)) {
      if (compiled.size === MAX_CACHED) compiled.clear();
      compiled.set(pattern, compile(pattern));
    }
    return compiled.get(pattern) as T;
  };
}
