// What the run time makes of a line of source, so that it can be compared with what the compiler makes of it.
import * as rowcast from "rowcast";
import { draftOf } from "../../src/dataset/planning/draft.js";
import { resolveNow } from "../../src/dataset/planning/resolve.js";
import { mixed } from "./fixtures.js";

const scope = { ...rowcast, mixed };

/** The columns of the dataset that source text or a function builds, or undefined if the run time refuses it. */
export function fieldsOf(source) {
  const build = typeof source === "string" ? new Function(...Object.keys(scope), `return ${source}`) : source;
  try {
    return resolveNow(draftOf(build(...Object.values(scope)))).fields;
  } catch (error) {
    if (error instanceof rowcast.RowcastError) return undefined;
    throw error;
  }
}

const SIMPLE = {
  string: "string",
  boolean: "boolean",
  binary: "Uint8Array",
  int: "number",
  long: "number",
  double: "number",
  number: "number",
  bigint: "bigint",
  decimal: "Money",
  date: "Day",
  timestamp: "Date",
  null: "null",
};

/** TypeScript cannot tell an INT from a DOUBLE, so where one meets a decimal or a bigint the static type is a union. */
const SCALED = /\b(ceil|ceiling|floor)\(.*,/;
const MEETS_EXACT = /^mixed\.selectExpr\((?=.*\b(money|big)\b)(?=.*\b(n|maybe|xs|holes|m|1\.5)\b)[^.]*(1\.5[^.]*)*$/;

/** A line that compiles only if the compiler gives the dataset these columns. */
export function assertion(source, fields) {
  return `rows(${source}).${MEETS_EXACT.test(source) || SCALED.test(source) ? "allow" : "are"}<${rowText(fields)}>()`;
}

function rowText(fields) {
  return `{ ${fields.map(({ name, type }) => `${JSON.stringify(name)}: ${typeText(type)}`).join("; ")} }`;
}

export function typeText(type) {
  const present =
    type.kind === "array"
      ? `(${typeText(type.element)})[]`
      : type.kind === "map"
        ? `Map<${typeText(type.key)}, ${typeText(type.value)}>`
        : type.kind === "struct"
          ? rowText(type.fields)
          : SIMPLE[type.kind];
  return type.nullable && type.kind !== "null" ? `${present} | null` : present;
}

/** A seeded source of choices. */
export function chooser(seed) {
  let state = seed;
  return (items) => {
    state = (state * 48271) % 2147483647;
    return items[state % items.length];
  };
}
