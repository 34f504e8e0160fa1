/** A character as a pattern that matches only it, inside a class or outside. */
export function escapeCodePoint(character: string): string {
  return /[a-z]/i.test(character) ? character : `\\u{${character.codePointAt(0)?.toString(16)}}`;
}
