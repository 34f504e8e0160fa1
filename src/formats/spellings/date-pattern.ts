import { RowcastError } from "../../errors/error.js";
import { ZONE } from "./moment.js";

const NUMBERED: Readonly<Record<string, string>> = {
  M: "month",
  d: "day",
  H: "hour",
  h: "hour",
  m: "minute",
  s: "second",
};

/** Compiles the `dateFormat` option, a Spark pattern. The groups of a match are `Parts`. */
export function datePattern(pattern: string): RegExp {
  const refuse = (problem: string): never => {
    const message = `The dateFormat option ${JSON.stringify(pattern)} ${problem}. Write it like "dd/MM/yyyy" or "M/d/yy h:mm a": y is the year, M the month, d the day and m the minute.`;
    throw new RowcastError("INVALID_ARGUMENT", message);
  };
  // Without separators, only the widths tell the fields apart.
  const packed = /([yMdHhms])(?!\1)[yMdHhms]/.test(pattern);
  const source = pattern.replace(/'([^']*)'|([a-zA-Z])\2*|[^a-zA-Z]/g, (token, quoted?: string, letter?: string) => {
    if (letter) return fieldSource(letter, token.length, packed) ?? refuse(`has the unknown field ${token}`);
    if (token === "[" || token === "]") return token === "[" ? "(?:" : ")?";
    return (quoted === undefined ? token : quoted || "'").replace(/[^\w ]/g, "\\$&");
  });
  for (const part of ["year", "month", "day"]) if (!source.includes(`(?<${part}>`)) refuse(`lacks the ${part}`);
  try {
    return new RegExp(`^${source}$`, "i");
  } catch {
    return refuse("repeats a field or leaves a bracket open");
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
