import type { Layout, Row } from "../schema/data-type.js";
import { type TextStyle, toText } from "../schema/text.js";

const STYLE: TextStyle = {
  nullText: "NULL",
  binary: (bytes) => `[${Array.from(bytes, (byte) => byte.toString(16).toUpperCase().padStart(2, "0")).join(" ")}]`,
};
const MIN_WIDTH = 3;
const CONTROL = "\n\r\t\f\b\v\x07";
/** The characters that Spark counts as two columns wide. */
const FULL_WIDTH =
  /[\u1100-\u115F\u2E80-\uA4CF\uAC00-\uD7A3\uF900-\uFAFF\uFE10-\uFE19\uFE30-\uFE6F\uFF00-\uFF60\uFFE0-\uFFE6]/g;

/** Spark's `show`. `rows` has one more than `shown` if there are more. A `truncate` of 0 is no limit. */
export function table({ fields, scalar }: Layout, rows: readonly unknown[], shown: number, truncate: number): string {
  const header = fields.map(({ name }) => escaped(name));
  const body = rows
    .slice(0, shown)
    .map((row) =>
      fields.map(({ name, type }) => cut(escaped(toText(scalar ? row : (row as Row)[name], type, STYLE)), truncate)),
    );
  const widths = header.map((name, i) =>
    body.reduce((most, cells) => Math.max(most, width(cells[i])), Math.max(MIN_WIDTH, width(name))),
  );
  const line = (cells: readonly string[]): string => {
    const padded = cells.map((cell, i) => {
      const gap = " ".repeat(widths[i] - width(cell));
      return truncate > 0 ? gap + cell : cell + gap;
    });
    return `|${padded.join("|")}|\n`;
  };
  const rule = `+${widths.map((columns) => "-".repeat(columns)).join("+")}+\n`;
  const footer = rows.length > shown ? `only showing top ${shown} row${shown === 1 ? "" : "s"}` : "";
  return rule + line(header) + rule + body.map(line).join("") + rule + footer;
}

/** Spells control characters out, as Spark does in `show` and `printSchema`. */
export function escaped(text: string): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: these are what Spark escapes
  return text.replace(/[\x07-\r]/g, (character) => `\\${"nrtfbva"[CONTROL.indexOf(character)]}`);
}

function cut(text: string, most: number): string {
  if (most <= 0 || text.length <= most) return text;
  // Java prints half of a surrogate pair as a question mark.
  const start = text.slice(0, most < 4 ? most : most - 3).replace(/[\ud800-\udbff]$/, "?");
  return most < 4 ? start : `${start}...`;
}

function width(text: string): number {
  return text.length + (text.match(FULL_WIDTH)?.length ?? 0);
}
