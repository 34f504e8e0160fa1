// Calls of every function and operator that the run time accepts, found by trying arguments of every type.
import { ALIASES, definitions, lookup } from "../../src/functions/registry.js";
import { mixed } from "./fixtures.js";
import { chooser, fieldsOf, typeText } from "./run-time.js";

const PLAIN = ["s", "n", "1", "xs", "day", "ok", "'day'"];
const ARGUMENTS = [
  ...PLAIN,
  ...["maybe", "big", "money", "at", "holes", "m", "st", "lines", "1.5", "'yyyy'", "true", "'2024-01-01'", "X'01'"],
  ...["nullif(s, '')", "nullif(ok, true)", "nullif(day, day)", "array(s)", "array(holes)", "array(xs)", "array(at)"],
  ...["x -> x", "x -> maybe > 1", "x -> ok", "(x, y) -> x", "(x, y) -> y", "(x, y) -> x + y"],
];

const INTERNAL = ["convert", "copies", "when", ".", ".withField", ".dropFields", "+ interval", "- interval", "(let)"];
const TYPES = ["INT", "STRING", "DATE", "DECIMAL(9, 2)", "ARRAY<STRING>"];

function spelt(name, args, kind, choose) {
  const [first, ...rest] = args;
  if (/^((try_)?to_(date|timestamp)|unix_timestamp)$/.test(name) && first)
    return `${name}(${first}${rest.length > 0 ? " || '', 'yyyy'" : ""})`;
  if (name.endsWith("cast")) return `${name}(${first} AS ${choose(TYPES)})`;
  if (name === "from_json") return `from_json(${first}, '${choose(["a INT NOT NULL", "ARRAY<STRING>"])}')`;
  if (name === "sha2") return `sha2(${first}, 256)`;
  if (name === "[]") return `${first}[${rest}]`;
  if (name === "in") return `${first} IN (${rest})`;
  if (/^(\W+|and|or|div|i?like)$/.test(name)) return rest.length > 0 ? args.join(` ${name} `) : `${name}${first}`;
  return `${name}(${args.join(", ")})${kind === "aggregate" || kind === "ranking" ? " OVER (ORDER BY n)" : ""}`;
}

/** Up to `most` accepted calls of each function, those with different result types first. */
export function acceptedCalls(tries, most) {
  const choose = chooser(7);
  return [...definitions().keys(), ...Object.keys(ALIASES)]
    .filter((name) => !INTERNAL.includes(name))
    .map((name) => {
      const { kind, arity: [least, greatest] = [1, 1] } = lookup(name);
      const counts = [0, 1, 2, 3, 4].filter(
        (count) => count >= Math.max(least, /^(array|map)$/.test(name) ? 1 : 0) && count <= greatest,
      );
      const calls = new Map();
      // Changing one argument of a call that worked finds the next far sooner than starting afresh.
      let last = [];
      for (let i = 0; i < tries || (calls.size === 0 && i < 5000); i++) {
        const count = choose(counts);
        const changed = choose([0, 1, 2, 3]) % count;
        const fresh = () => choose(choose([PLAIN, ARGUMENTS, ARGUMENTS]));
        const args = Array.from({ length: count }, (_, at) => (at === changed ? fresh() : (last[at] ?? fresh())));
        if (name === "aggregate" && last.length === 0) args.splice(0, 3, "xs", "n", "(x, y) -> x + y");
        if (name === "zip_with" && last.length === 0) args.splice(0, 3, "xs", "holes", "(x, y) -> x");
        const sql = spelt(name, args, kind, choose);
        const item = kind === "generator" ? sql : `${sql} AS x`;
        const fields = calls.has(sql) ? undefined : fieldsOf(() => mixed.selectExpr(item));
        if (!fields) continue;
        calls.set(sql, { source: `mixed.selectExpr(${JSON.stringify(item)})`, fields });
        last = args;
      }
      const byType = new Map(
        [...calls.values()].map((call) => [call.fields.map(({ type }) => typeText(type)).join(), call]),
      );
      return { name, calls: [...new Set([...byType.values(), ...calls.values()])].slice(0, most) };
    });
}
