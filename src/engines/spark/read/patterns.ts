import { text } from "../syntax.js";

/** Whether all of a value matches a Java pattern. */
export function matches(value: string, pattern: string): string {
  return `(${value} RLIKE ${text(`(?s)^(?:${pattern})\\z`)})`;
}

export function replaced(value: string, pattern: string, replacement: string): string {
  return `regexp_replace(${value}, ${text(pattern)}, ${text(replacement)})`;
}
