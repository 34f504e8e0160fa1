import { RowcastError } from "../../errors/error.js";
import { patternRegex, type Run, splitPattern } from "../../functions/dates/pattern.js";
import type { Parts } from "./date-parts.js";
import { ZONE } from "./patterns.js";

const NUMBERED: Readonly<Record<string, string>> = {
  M: "month",
  d: "day",
  H: "hour",
  h: "hour",
  m: "minute",
  s: "second",
};

/** Matches text against the `dateFormat` option. It is more lenient than `to_date`: `dd` takes one digit, and case is ignored. */
export function datePattern(pattern: string): (text: string) => Parts | undefined {
  const refuse = (problem: string): never => {
    const message = `The dateFormat option ${JSON.stringify(pattern)} ${problem}. Write it like "dd/MM/yyyy" or "M/d/yy h:mm a": y is the year, M the month, d the day and m the minute.`;
    throw new RowcastError("INVALID_ARGUMENT", message);
  };
  const packed = isPacked(pattern);
  const parts = new Set<string | undefined>();
  const capture = ({ letter, count }: Run): string => {
    const [part, source] = fieldOf(letter, count, packed) ?? refuse(`has the unknown field ${letter.repeat(count)}`);
    if (part && parts.has(part)) refuse("repeats a field");
    parts.add(part);
    return part ? `(?<${part}>${source})` : source;
  };
  const pieces = splitPattern(pattern, (problem) => problem.endsWith("]") && refuse(problem));
  const regex = patternRegex(pieces, capture, { backtracking: true });
  for (const part of ["year", "month", "day"]) if (!parts.has(part)) refuse(`lacks the ${part}`);
  return (text) => regex.exec(text)?.groups;
}

function fieldOf(
  letter: string,
  count: number,
  packed: boolean,
): [part: string | undefined, source: string] | undefined {
  if (letter === "y") return ["year", `\\d{${count === 2 ? 2 : 4}}`];
  if (letter === "M" && count > 2) return ["month", "[a-z]{3,9}"];
  if (letter in NUMBERED) return [NUMBERED[letter], `\\d{${packed && count > 1 ? 2 : "1,2"}}`];
  if (letter === "S") return ["fraction", "\\d{1,9}"];
  if (letter === "a") return ["half", "[ap]m"];
  if (letter === "E") return [undefined, "[a-z]{3,9}"];
  return "XxZ".includes(letter) ? ["zone", ZONE] : undefined;
}

/** Whether two numbers have no separator, so that only their widths tell them apart. */
export function isPacked(pattern: string): boolean {
  return /([yMdHhms])(?!\1)[yMdHhms]/.test(pattern);
}

/** The pattern without the time of day at its end. */
export function dayPart(pattern: string): string {
  return pattern.replace(/(?:'T'|[ ,[])*[Hh]{1,2}:[^yMd]*$/, "");
}
