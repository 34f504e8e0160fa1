import { childTypes, type DataType, type NumericKind, type Row, type UntypedKind } from "../../schema/data-type.js";
import { doubleText, timestampText } from "../../schema/text.js";
import { dateToDays, toMicros } from "../../schema/time.js";
import { midnight } from "../dates/calendar.js";
import { timeFormatter } from "../dates/formatter.js";
import { bytesToText } from "../strings/code-points.js";
import type { Options } from "./options.js";
import { quoteJson } from "./syntax.js";

type Writer = (value: unknown) => string;

/** An inferred number is written without `.0` below this size. */
export const MAX_WHOLE = 2 ** 53;

/** Java's `BigDecimal.toString`, which is scientific below 0.000001. */
function decimalText(text: string): string {
  const [, sign, zeros, first, rest] = /^(-?)0\.(0{6,})(\d)(\d*)$/.exec(text) ?? [];
  return zeros ? `${sign}${first}${rest && "."}${rest}E-${zeros.length + 1}` : text;
}

/** A number or a boolean as text, and a date or a timestamp as the number that Spark makes of it in a key. */
function bareText(value: unknown, { kind }: DataType): string {
  if (kind === "decimal") return decimalText(value as string);
  if (kind === "date") return String(dateToDays(value as string));
  if (kind === "timestamp") return String(toMicros(value as Date));
  const whole = kind === "number" && Number.isInteger(value) && Math.abs(value as number) < MAX_WHOLE;
  return !whole && (kind === "number" || kind === "double") ? doubleText(value as number) : String(value);
}

function objectText(members: [name: string, json: string][], options: Options): string {
  if (/true/i.test(options.get("sortkeys") ?? "")) members.sort(([a], [b]) => (a < b ? -1 : 1));
  return `{${members.map(([name, json]) => `${quoteJson(name)}:${json}`)}}`;
}

function presentWriter(type: DataType, options: Options): (value: never) => string {
  const writers = childTypes(type).map((child) => writerOf(child, options));
  const pattern = options.get(`${type.kind}format`);
  if (pattern !== undefined) {
    const format = timeFormatter(pattern);
    return (value: Date | string) => quoteJson(format(typeof value === "string" ? midnight(value) : value));
  }
  switch (type.kind) {
    case "struct": {
      const keepsNulls = /false/i.test(options.get("ignorenullfields") ?? "");
      return (row: Row) =>
        objectText(
          type.fields.flatMap(({ name }, i) =>
            keepsNulls || row[name] !== null ? [[name, writers[i](row[name])]] : [],
          ),
          options,
        );
    }
    case "array":
      return (items: unknown[]) => `[${items.map(writers[0])}]`;
    case "map":
      return (map: Map<unknown, unknown>) =>
        objectText(
          Array.from(map, ([key, value]) => [bareText(key, type.key), writers[1](value)]),
          options,
        );
    case "string":
    case "date":
      return quoteJson;
    case "timestamp":
      return (time: Date) => `"${timestampText(time).split(" ")[0]}${time.toISOString().slice(-14)}"`;
    case "binary":
      return (bytes: Uint8Array) => `"${btoa(bytesToText(bytes))}"`;
    default:
      type.kind satisfies NumericKind | UntypedKind | "boolean";
      return (value) => (typeof value === "number" && !Number.isFinite(value) ? `"${value}"` : bareText(value, type));
  }
}

export function writerOf(type: DataType, options: Options): Writer {
  const write = presentWriter(type, options) as Writer;
  return (value) => (value === null ? "null" : write(value));
}
