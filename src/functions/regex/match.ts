import { describeValue } from "../../errors/describe.js";
import { RowcastError } from "../../errors/error.js";
import { memoized } from "../memoize.js";
import { refusal } from "./reader.js";
import { type Pattern, translate } from "./translate.js";

export const compile: (pattern: string) => Pattern = memoized(translate);

/** The matches that Java finds, up to `most` of them. */
export function findAll(pattern: string, text: string, most = Infinity): RegExpExecArray[] {
  const { expression, matchesEmpty } = compile(pattern);
  const splitsPair = (position: number): boolean => matchesEmpty && Number(text.codePointAt(position - 1)) > 0xffff;
  const matches: RegExpExecArray[] = [];
  for (let position = 0; matches.length < most; ) {
    expression.lastIndex = position;
    // After an empty match Java steps on by one UTF-16 unit, even into a surrogate pair. JavaScript would step back.
    const match = expression.exec(
      splitsPair(position) ? `${text.slice(0, position - 1)}\udc00${text.slice(position)}` : text,
    );
    if (!match) break;
    // Whether Java itself starts a match inside a pair depends on how it compiled the pattern.
    if (match.index > position && splitsPair(match.index)) throw refusal(pattern, "a match inside an astral character");
    matches.push(match);
    position = match.index + (match[0].length || 1);
  }
  return matches;
}

/** Java writes half of a surrogate pair as a question mark. */
export function wellFormed(text: string): string {
  return text.replace(/\p{Cs}/gu, "?");
}

/** The place in a match of one of Java's groups. */
export function groupIndex(source: string, group: number | undefined): number {
  const { groups, unreliable } = compile(source);
  if (group === undefined || groups[group] === undefined) {
    const message = `The pattern ${describeValue(source)} has no group ${group ?? "of that name"}. Its groups are 0 (the whole match) to ${groups.length - 1}.`;
    throw new RowcastError("INVALID_ARGUMENT", message);
  }
  if (unreliable.has(group)) throw refusal(source, `its group ${group} in a repetition or a lookaround`);
  return groups[group];
}

/** A Java replacement as plain text and places in a match: `$1` and `${name}` are groups, and `\` escapes. */
export function replacementParts(source: string, replacement: string): (string | number)[] {
  const { groups, names } = compile(source);
  return Array.from(replacement.matchAll(/\\(.)|\$(\d+)|\$\{(\w+)\}|([^\\$]+)|./gsu)).flatMap(
    ([, escaped, digits, name, plain]): (string | number)[] => {
      if (name) return [groupIndex(source, names.get(name))];
      if (escaped || plain) return [escaped ?? plain];
      if (!digits) {
        const message = `The replacement ${describeValue(replacement)} has a stray $ or \\. Put \\ before it.`;
        throw new RowcastError("INVALID_ARGUMENT", message);
      }
      // A digit belongs to the number for as long as there is such a group.
      let end = 1;
      while (end < digits.length && Number(digits.slice(0, end + 1)) < groups.length) end++;
      return [groupIndex(source, Number(digits.slice(0, end))), digits.slice(end)];
    },
  );
}
