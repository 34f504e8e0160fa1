import { RowcastError } from "../../errors/error.js";
import { stringEnd } from "../../functions/json/syntax.js";
import { MAX_NESTING } from "../../schema/data-type.js";
import { Fault } from "../rows/fault.js";
import { limitError, MAX_ROW_LENGTH } from "../text/limits.js";
import { countLines, lineEnd } from "../text/lines.js";
import type { Splitter } from "../text/splitter.js";
import { parseExactly } from "./parse.js";

/** The text of one row. */
export interface JsonPiece {
  readonly line: number;
  readonly text: string;
}

/** A line that holds no data: blank, a comment, or the fence of a Markdown code block. */
const NO_DATA = /^\s*(?:$|\/\/|```)/;
const FILLER = /(?:\s+|(?:\/\/|```)[^\r\n]*|\/\*.*?\*\/)*/sy;
/** A first line that opens an object, and a second that goes on with it. */
const SPREAD_OBJECT = /^\{[^\r\n]*(?<![}\s])[ \t]*[\r\n]\s*["}/]|^\{\s*[\r\n]/;
const ENOUGH_TO_TELL = 4096;

/**
 * Cuts JSON into rows. JSON Lines are cut at line ends, so that a broken line spoils no other; only a valid object may
 * run on past one.
 * An array, or objects that spread over several lines, are cut by their brackets.
 */
export class JsonSplitter implements Splitter<JsonPiece> {
  line = 1;
  private form: "lines" | "brackets" | undefined;
  private inArray = false;

  constructor(private readonly path: string) {}

  split(text: string, final: boolean, pieces: JsonPiece[]): number {
    if (!this.form) {
      const start = fillerEnd(text, 0);
      if (!final && text.length - start < ENOUGH_TO_TELL) return 0;
      const head = text.slice(start, start + ENOUGH_TO_TELL);
      const arrayOnOneLine = /^\[[^\r\n]*\][ \t]*[\r\n]\s*\{/.test(head);
      this.form = (head[0] === "[" && !arrayOnOneLine) || SPREAD_OBJECT.test(head) ? "brackets" : "lines";
    }
    return this.form === "lines" ? this.lines(text, final, pieces) : this.brackets(text, final, pieces);
  }

  private lines(text: string, final: boolean, pieces: JsonPiece[]): number {
    let at = 0;
    while (at < text.length) {
      let end = lineEnd(text, at, final);
      if (!end || (!final && end[1] === text.length)) break;
      // Most lines end in a brace, and the next starts with one.
      const spread = text[end[0] - 1] === "}" && text[end[1]] === "{" ? undefined : spreadEnd(text, at, end[0], final);
      if (spread !== undefined) end = spread < 0 ? undefined : lineEnd(text, spread, final);
      if (!end) break;
      const line = text.slice(at, end[0]);
      if (line[0] === "{" || !NO_DATA.test(line)) pieces.push({ line: this.line, text: line });
      this.line += spread === undefined ? 1 : 1 + countLines(line);
      at = end[1];
    }
    return at;
  }

  private brackets(text: string, final: boolean, pieces: JsonPiece[]): number {
    let at = 0;
    for (let start = fillerEnd(text, 0); start < text.length; start = fillerEnd(text, at)) {
      const char = text[start];
      const line = this.line + countLines(text.slice(at, start));
      const punctuation = char === "," || char === (this.inArray ? "]" : "[");
      const end = punctuation ? start + 1 : this.valueEnd(text, start, line, final);
      if (end < 0) {
        if (final) throw this.cutShort(line, "The value that starts here is never closed");
        return at;
      }
      const value = text.slice(start, end);
      if (!punctuation) pieces.push({ line, text: value });
      else if (char !== ",") this.inArray = !this.inArray;
      this.line = line + countLines(value);
      at = end;
    }
    if (final && this.inArray) throw this.cutShort(this.line, "The array is never closed");
    return at;
  }

  /** The index after the value, or -1 if the text ends first. */
  private valueEnd(text: string, start: number, line: number, final: boolean): number {
    let depth = 0;
    for (let at = start; at >= 0 && at < text.length; ) {
      const char = text[at];
      if (depth === 0 && at > start && ",]\r\n".includes(char)) return at;
      if (char === '"') at = stringEnd(text, at);
      else if (char === "/" && text[at + 1] === "*" && !text.includes("*/", at + 2)) return -1;
      else if (char === "/") at = Math.max(fillerEnd(text, at), at + 1);
      else {
        at++;
        if (char === "{" || char === "[") depth++;
        else if ((char === "}" || char === "]") && --depth <= 0) return at;
        if (depth > MAX_NESTING)
          throw limitError(this.path, line, `The value is nested more than the limit of ${MAX_NESTING} levels deep.`);
      }
    }
    return final && depth === 0 ? text.length : -1;
  }

  private cutShort(line: number, problem: string): RowcastError {
    const message = `${this.path}, line ${line}: ${problem}. The file is cut short, or lacks a quote or a bracket.`;
    return new RowcastError("INVALID_FILE", message, { file: this.path, line });
  }
}

/** Whether the text starts with an array, or with an object that is not closed on its first line. */
export function startsSpread(text: string): boolean {
  const start = fillerEnd(text, 0);
  const rest = text.slice(start);
  const end = lineEnd(rest, 0, false);
  return (
    rest[0] === "[" ||
    SPREAD_OBJECT.test(rest) ||
    (end !== undefined && spreadEnd(rest, 0, end[0], false) !== undefined)
  );
}

/**
 * The index after a valid object that starts on this line and closes on a later one; -1 if more text may show one;
 * otherwise undefined. It stops at the first sign of a broken line, such as two values with no comma between them.
 */
function spreadEnd(text: string, start: number, firstLineEnd: number, final: boolean): number | undefined {
  let at = fillerEnd(text, start);
  if (at >= firstLineEnd || text[at] !== "{") return undefined;
  const unfinished = final || text.length - start > MAX_ROW_LENGTH ? undefined : -1;
  let afterValue = false;
  for (let depth = 0; at < text.length && depth <= MAX_NESTING; ) {
    const char = text[at];
    if (afterValue && (char === '"' || char === "{" || char === "[")) return undefined;
    const next = char === '"' ? stringEnd(text, at) : at + 1;
    if (next < 0) return /[\r\n]/.test(text.slice(at)) ? undefined : unfinished;
    afterValue = char === '"' || char === "}" || char === "]";
    if (char === "{" || char === "[") depth++;
    else if ((char === "}" || char === "]") && --depth === 0)
      return next > firstLineEnd && !(parseExactly(text.slice(start, next)) instanceof Fault) ? next : undefined;
    at = text[next] > " " && text[next] !== "/" ? next : fillerEnd(text, next);
  }
  return at < text.length ? undefined : unfinished;
}

function fillerEnd(text: string, from: number): number {
  FILLER.lastIndex = from;
  FILLER.test(text);
  return FILLER.lastIndex;
}
