/** The number of line ends, of any of the three kinds. */
export function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  for (let at = text.indexOf("\r"); at >= 0; at = text.indexOf("\r", at + 1)) if (text[at + 1] !== "\n") count++;
  return count;
}

const LINE_END = /\r\n?|\n/g;

/** Where the line that holds `from` ends, and where the next starts. Undefined if the line may continue. */
export function lineEnd(text: string, from: number, final: boolean): readonly [end: number, next: number] | undefined {
  LINE_END.lastIndex = from;
  const found = LINE_END.exec(text);
  if (!found) return final ? [text.length, text.length] : undefined;
  const next = LINE_END.lastIndex;
  return next === text.length && found[0] === "\r" && !final ? undefined : [found.index, next];
}
