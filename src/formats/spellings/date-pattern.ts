import { RowcastError } from "../../errors/error.js";
import { isRun, type Piece, splitPattern } from "../../functions/dates/pattern.js";
import type { Parts } from "./moment.js";
import { whole, ZONE } from "./patterns.js";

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
  // Without separators, only the widths tell the fields apart.
  const packed = /([yMdHhms])(?!\1)[yMdHhms]/.test(pattern);
  const sourceOf = (piece: Piece): string => {
    if (typeof piece === "string") return piece.replace(/[^\w ]/g, "\\$&");
    if (!isRun(piece)) return `(?:${piece.map(sourceOf).join("")})?`;
    const { letter, count } = piece;
    return fieldSource(letter, count, packed) ?? refuse(`has the unknown field ${letter.repeat(count)}`);
  };
  const pieces = splitPattern(pattern, (problem) => problem.endsWith("]") && refuse(problem));
  const source = pieces.map(sourceOf).join("");
  for (const part of ["year", "month", "day"]) if (!source.includes(`(?<${part}>`)) refuse(`lacks the ${part}`);
  try {
    const form = whole(source, "i");
    return (text) => form.exec(text)?.groups;
  } catch {
    return refuse("repeats a field");
  }
}

function fieldSource(letter: string, count: number, packed: boolean): string | undefined {
  if (letter === "y") return `(?<year>\\d{${count === 2 ? 2 : 4}})`;
  if (letter === "M" && count > 2) return "(?<month>[a-z]{3,9})";
  if (letter in NUMBERED) return `(?<${NUMBERED[letter]}>\\d{${packed && count > 1 ? 2 : "1,2"}})`;
  if (letter === "S") return "(?<fraction>\\d{1,9})";
  if (letter === "a") return "(?<half>[ap]m)";
  if (letter === "E") return "[a-z]{3,9}";
  return "XxZ".includes(letter) ? `(?<zone>${ZONE})` : undefined;
}
