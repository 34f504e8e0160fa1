import type { Lowering, ScalarDefinition, Site, Sql } from "../../expression/definition.js";
import type { Expression, Use } from "../../expression/expression.js";
import { arrayType, BINARY, type DataType, INT, STRING, withNullable } from "../../schema/data-type.js";
import { arrayOf, checkedLength, checkLength, joinedArrays, MAX_CHARACTERS, nullIfAny } from "../collection.js";
import { define, native } from "../define.js";
import { inProcessIf } from "../in-process.js";
import { accept, takes, unify } from "../signature.js";
import { codePoints, cut, isBinary, orBytes, takesTextOrBytes, textOnDuckdb } from "./code-points.js";

/**
 * Joins strings, binary values or arrays end to end, as `||` does. It is null if one of them is.
 *
 * @example
 * Dataset.from([{ id: 0 }]).select(($) => ({ s: concat(lit("row "), $.id) })) // [{ s: "row 0" }]
 */
export const concat = define("concat", {
  arity: [0, Infinity],
  total: ({ type }) => type.kind !== "array",
  type(args, site) {
    if (args.some(({ type }) => type.kind === "array")) {
      const returns = unify(args, site);
      return { params: args.map(() => returns), returns };
    }
    const returns = args.length > 0 && args.every(({ type }) => type.kind === "binary") ? BINARY : STRING;
    return { params: args.map((arg) => accept(arg, returns, site)), returns };
  },
  js: (use) =>
    use.type.kind === "array"
      ? (...arrays: unknown[][]) => joinedArrays(use, "concat", arrays)
      : orBytes(use, (...texts: string[]) => "".concat(...texts)),
  duckdb: (args) => (args.length > 0 ? balanced(args) : "''"),
  spark: native("concat"),
});

/** Joins with `||` in a tree, since DuckDB limits how deep an expression is. */
function balanced(args: readonly string[]): string {
  const half = args.length >> 1;
  return half === 0 ? args[0] : `(${balanced(args.slice(0, half))} || ${balanced(args.slice(half))})`;
}

function asTexts(arg: Expression, site: Site): DataType {
  return arrayType(withNullable(accept({ ...arg, type: arrayOf(arg, site).element }, STRING, site)));
}

/** DuckDB's join skips nulls, but gives null for a list without a string, and wants a constant separator. */
function joinOnDuckdb(texts: string, separator: string, { args }: Use, position: number, sql: Sql): string {
  if (args[position].kind === "literal") return `coalesce(array_to_string(${texts}, ${separator}), '')`;
  const prefixed = `list_transform(${texts}, ${sql.lambda(1, (text) => `${separator} || ${text}`)})`;
  return `substring(coalesce(array_to_string(${prefixed}, ''), ''), length(${separator}) + 1)`;
}

/**
 * `concat_ws(separator, ...)`: joins strings, and the elements of arrays, with a separator. Nulls are skipped.
 *
 * @example
 * Dataset.from([{ first: "a", middle: null, rest: ["b", "c"] }]).select(($) => ({ s: concatWs("-", $.first, $.middle, $.rest) })) // [{ s: "a-b-c" }]
 */
export const concatWs = define("concat_ws", {
  arity: [1, Infinity],
  receives: "nulls",
  total: true,
  type: (args, site) => ({
    params: args.map((arg, i) => (i > 0 && arg.type.kind === "array" ? asTexts(arg, site) : accept(arg, STRING, site))),
    returns: withNullable(STRING, args[0].type.nullable),
  }),
  js:
    () =>
    (separator: string | null, ...parts: unknown[]) =>
      separator === null
        ? null
        : parts
            .flat()
            .filter((part) => part !== null)
            .join(separator),
  duckdb([separator, ...parts], use, sql) {
    const isArray = use.args.slice(1).map(({ type }) => type.kind === "array");
    if (!isArray.includes(true)) return `concat_ws(${[separator, ...parts, "NULL"].join(", ")})`;
    const lists = parts.map((part, i) => (isArray[i] ? part : `[${part}]`));
    return nullIfAny([separator], joinOnDuckdb(`flatten([${lists.join(", ")}])`, separator, use, 0, sql));
  },
  spark: native("concat_ws"),
});

/**
 * `array_join(array, separator, nullReplacement?)`: joins the elements. Nulls are skipped unless they have a replacement.
 *
 * @example
 * Dataset.from([{ xs: ["a", null, "c"] }]).select(($) => ({ s: arrayJoin($.xs, ",", "?") })) // [{ s: "a,?,c" }]
 */
export const arrayJoin = define("array_join", {
  arity: [2, 3],
  total: true,
  type: (args, site) => ({
    params: args.map((arg, i) => (i === 0 ? asTexts(arg, site) : accept(arg, STRING, site))),
    returns: STRING,
  }),
  js: () => (texts: (string | null)[], separator: string, replacement?: string) =>
    texts.flatMap((text) => text ?? replacement ?? []).join(separator),
  duckdb(args, use, sql) {
    const [texts, separator, replacement] = args;
    const replaced =
      replacement && `list_transform(${texts}, ${sql.lambda(1, (text) => `coalesce(${text}, ${replacement})`)})`;
    return nullIfAny(args, joinOnDuckdb(replaced ?? texts, separator, use, 1, sql));
  },
  spark: native("array_join"),
});

/**
 * `repeat(text, count)`: the text `count` times over.
 *
 * @example
 * Dataset.from([{ s: "ab" }]).select(($) => ({ s: repeat($.s, 2) })) // [{ s: "abab" }]
 */
export const repeat = define("repeat", {
  ...takes([STRING, INT], STRING),
  js: (use) => (text: string, count: number) => {
    checkLength(use, "repeat", codePoints(text).length * count, MAX_CHARACTERS);
    return text.repeat(Math.max(count, 0));
  },
  duckdb: repeatInSql,
  spark: repeatInSql,
});

function repeatInSql([text, count]: readonly string[], use: Use, sql: Sql): string {
  const length = `CAST(length(${text}) AS BIGINT) * ${count}`;
  return checkedLength(use, sql, "repeat", length, MAX_CHARACTERS, `repeat(${text}, ${count})`);
}

function padding(name: "lpad" | "rpad"): Pick<ScalarDefinition, "arity" | "type" | "js"> {
  return {
    ...takesTextOrBytes([STRING, INT, STRING], STRING, 1),
    js: (use) =>
      orBytes(use, (text: string, length: number, pad = isBinary(use) ? "\0" : " ") => {
        checkLength(use, name, length, MAX_CHARACTERS);
        const missing = length - codePoints(text).length;
        if (missing <= 0 || pad === "") return cut(text, 0, Math.max(length, 0));
        const width = codePoints(pad).length;
        const filler = pad.repeat(missing / width) + cut(pad, 0, missing % width);
        return name === "lpad" ? filler + text : text + filler;
      }),
  };
}

function padOnDuckdb(name: string): Lowering {
  return textOnDuckdb(([text, length, pad = "' '"], _, sql) =>
    inProcessIf(`${pad} = '' OR ${length} > ${MAX_CHARACTERS}`, sql, `${name}(${text}, ${length}, ${pad})`),
  );
}

function padOnSpark(name: string): Lowering {
  return (args, use, sql) => {
    const padded = `${name}(${args.join(", ")})`;
    return checkedLength(use, sql, name, nullIfAny(args, args[1]), MAX_CHARACTERS, padded);
  };
}

/**
 * `lpad(text, length, pad = ' ')`: pads on the left, or cuts, to exactly `length` characters.
 *
 * @example
 * Dataset.from([{ s: "7" }]).select(($) => ({ s: lpad($.s, 3, "0") })) // [{ s: "007" }]
 */
export const lpad = define("lpad", { ...padding("lpad"), duckdb: padOnDuckdb("lpad"), spark: padOnSpark("lpad") });

/**
 * `rpad(text, length, pad = ' ')`: pads on the right, or cuts, to exactly `length` characters.
 *
 * @example
 * Dataset.from([{ s: "7" }]).select(($) => ({ s: rpad($.s, 3, ".") })) // [{ s: "7.." }]
 */
export const rpad = define("rpad", { ...padding("rpad"), duckdb: padOnDuckdb("rpad"), spark: padOnSpark("rpad") });
