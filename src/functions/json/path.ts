import { STRING, withNullable } from "../../schema/data-type.js";
import { define, native } from "../define.js";
import { memoized } from "../memoize.js";
import { literalValue, takes } from "../signature.js";
import { jsonPathOnDuckdb } from "./duckdb.js";
import { rewritten } from "./readers.js";
import { type Json, type JsonObject, parseJson } from "./syntax.js";

const EACH = null;
/** A member's name, an index, or every element. */
type Step = string | number | typeof EACH;

/** Returns undefined for a malformed path, or one that can match nothing. */
function parsePath(path: string): Step[] | undefined {
  const step = /(?:\[\s*(\d+|\*)\s*\]|\.\s*([^.[]+)|\['\s*([^']+)'\])\s*/y;
  const steps: Step[] = [];
  for (step.lastIndex = 1; step.lastIndex < path.length; ) {
    const [, index, plain, name = plain] = step.exec(path) ?? [];
    if (!index && (!name || name === "*" || plain?.[0] === "*")) return undefined;
    steps.push(index === "*" ? EACH : index ? Number(index) : name);
  }
  return path[0] === "$" ? steps : undefined;
}

/** `bare` leaves a string unquoted, `listed` is inside the array of a `[*]`, and `flat` inside that of a `[*][*]`. */
type Context = "bare" | "listed" | "flat";

/**
 * Appends what the path selects to `out`, as JSON text, and returns whether it selected anything. The rules are
 * Spark's.
 */
function select(json: Json, path: readonly Step[], context: Context, out: string[]): boolean {
  const [step, ...rest] = path;
  const each = (steps: readonly Step[], inner: Context, into: string[]): number =>
    (json as readonly Json[]).filter((item) => select(item, steps, inner, into)).length;
  if (step === undefined) {
    if (Array.isArray(json) && context === "flat") return each(path, context, out) > 0;
    out.push(typeof json === "string" && context === "bare" ? json : rewritten(json));
    return true;
  }
  if (typeof step === "string") {
    const members = (json as JsonObject | null)?.members ?? [];
    return members.some(([name, value]) => name === step && value !== null && select(value, rest, context, out));
  }
  if (!Array.isArray(json)) return false;
  if (step !== EACH) return step < json.length && select(json[step], rest, rest[0] === EACH ? "listed" : context, out);
  const items: string[] = [];
  const flattens = rest[0] === EACH;
  const count = flattens
    ? each(rest.slice(1), "flat", items)
    : each(rest, context === "bare" ? "listed" : context, items);
  if (flattens || context === "listed" || count > 1) out.push(`[${items}]`);
  else if (count === 1) out.push(String(items));
  return count > 0;
}

/**
 * `get_json_object(json, path)`: a part of a JSON text, as text. A path is `$` and then `.name`, `['name']`, `[0]` or `[*]`.
 * It is null if there is no such part, or if the text or the path is malformed.
 *
 * @example
 * Dataset.from([{ j: '{"tags": ["a", "b"]}' }]).select(($) => ({ tag: getJsonObject($.j, "$.tags[1]") })) // [{ tag: "b" }]
 */
export const getJsonObject = define("get_json_object", {
  ...takes([STRING, STRING], withNullable(STRING)),
  total: true,
  js() {
    const pathOf = memoized(parsePath);
    return (text: string, pathText: string) => {
      const [json, path, out] = [parseJson(text, "get_json_object"), pathOf(pathText), [] as string[]];
      if (json === undefined || !path || !select(json, path, "bare", out)) return null;
      // Spark cannot write half of a surrogate pair.
      return /\p{Surrogate}/u.test(out[0]) ? null : out[0];
    };
  },
  duckdb(args, use, sql) {
    const path = parsePath(String(literalValue(use.args[1])));
    return path ? jsonPathOnDuckdb(args, path, use, sql) : sql.inProcess();
  },
  spark: native("get_json_object"),
});
