const MOST_REMEMBERED = 256;

/** A character as a pattern that matches only it, inside a class or outside. */
export function escapeCodePoint(character: string): string {
  return /[a-z]/i.test(character) ? character : `\\u{${character.codePointAt(0)?.toString(16)}}`;
}

/** Keeps what `compile` gave for recent patterns. */
export function remembered<T>(compile: (pattern: string) => T): (pattern: string) => T {
  const compiled = new Map<string, T>();
  return (pattern) => {
    if (!compiled.has(pattern)) {
      if (compiled.size === MOST_REMEMBERED) compiled.clear();
      compiled.set(pattern, compile(pattern));
    }
    return compiled.get(pattern) as T;
  };
}
