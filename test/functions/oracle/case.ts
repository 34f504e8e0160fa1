import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import type { Field, Row } from "../../../src/schema/data-type.js";
import { INT } from "../../../src/schema/data-type.js";
import { replaceInCode, sqlLiteral, withDoubleLiterals } from "./literals.js";
import { type Pool, seeded } from "./pools.js";

/** Expressions that Spark and every engine evaluate over one seeded table. */
export interface Case {
  /** It is unique in its file. */
  readonly name: string;
  /** The table also has `id`, which counts its rows, and `g`, which puts them in groups of growing size. */
  readonly with: Readonly<Record<string, Pool>>;
  /** `x` is a column. `$x` stands for literals from the same pool, and makes one expression for each. */
  readonly sql: readonly string[];
  /** `group` evaluates aggregates for each `g`; `window` is for expressions with OVER; `generator` for those that make rows. */
  readonly kind?: "group" | "window" | "generator";
  /** The most rows. All combinations are taken if they are fewer. The default is 40. */
  readonly rows?: number;
  /** The most expressions that one with several `$x` becomes. The default is 12. */
  readonly literals?: number;
  /** Spark gets `1.5` as it is, not as `1.5D`: for literals beside decimals. */
  readonly verbatim?: boolean;
  /** Doubles may differ by one part in 10^12. */
  readonly approximate?: boolean;
  /** -0 counts as 0, where Spark itself gives either. */
  readonly unsignedZero?: boolean;
  /** The order of an array that an expression gives is unspecified. */
  readonly unordered?: boolean;
  /** Spark gets each row in a query of its own. After one failure, its map builder fails for every later row. */
  readonly rowByRow?: boolean;
  /** An engine may refuse a row with UNSUPPORTED. */
  readonly mayRefuse?: boolean;
}

export interface Trial extends Case {
  readonly fields: readonly Field[];
  readonly table: readonly Row[];
  readonly expressions: readonly string[];
  /** The rows of the table, for Spark. */
  readonly tuples: readonly string[];
  /** It changes whenever Spark would be asked something else. */
  readonly fingerprint: string;
}

/** Every combination if there are few enough, else a seeded sample in which each value appears. */
function combinations(pools: readonly Pool[], most: number, seed: string): unknown[][] {
  if (pools.reduce((count, { values }) => count * values.length, 1) <= most)
    return pools.reduce<unknown[][]>((rows, { values }) => rows.flatMap((row) => values.map((v) => [...row, v])), [[]]);
  const next = seeded(seed);
  const length = Math.max(most, ...pools.map(({ values }) => values.length));
  const columns = pools.map(({ values }) =>
    Array.from({ length }, (_, i) => ({ value: values[i % values.length], rank: next(2 ** 30) })).sort(
      (a, b) => a.rank - b.rank,
    ),
  );
  return Array.from({ length }, (_, i) => columns.map((column) => column[i].value));
}

function namesIn(sql: string, pattern: RegExp): string[] {
  const names = new Set<string>();
  replaceInCode(sql, pattern, (name) => String(names.add(name)));
  return [...names];
}

function withLiterals(sql: string, { with: pools, literals = 12 }: Case): string[] {
  const names = namesIn(sql, /\$\w+/);
  const used = names.map((name) => pools[name.slice(1)]);
  return combinations(used, literals, sql).map((values) =>
    replaceInCode(sql, /\$\w+/, (name) => sqlLiteral(values[names.indexOf(name)], used[names.indexOf(name)].type)),
  );
}

export function forSpark(sql: string, { verbatim }: Case): string {
  // Only Spark's DataFrame API has this name.
  const spelt = sql.replace(/\bcount_distinct\(/g, "count(DISTINCT ");
  return verbatim ? spelt : withDoubleLiterals(spelt);
}

export function valuesClause(fields: readonly Field[], tuples: readonly string[]): string {
  return `VALUES ${tuples} AS t(${fields.map(({ name }) => name)})`;
}

function prepare(given: Case): Trial {
  const named = new Set(given.sql.flatMap((sql) => namesIn(sql, /\$?\b\w+/)));
  const columns = Object.entries(given.with).filter(([name]) => named.has(name));
  const fields = [["id", { type: INT }] as const, ["g", { type: INT }] as const, ...columns].map(
    ([name, { type }]) => ({ name, type }),
  );
  const pools = columns.map(([, values]) => values);
  const tuples = combinations(pools, given.rows ?? 40, given.name).map((values, id) => [
    id,
    Math.floor(Math.sqrt(2 * id)),
    ...values,
  ]);
  const table = tuples.map((tuple) => Object.fromEntries(fields.map(({ name }, i) => [name, tuple[i]])));
  const rows = tuples.map((tuple) => `(${tuple.map((value, i) => sqlLiteral(value, fields[i].type))})`);
  const expressions = [...new Set(given.sql.flatMap((sql) => withLiterals(sql, given)))];
  const asked = [valuesClause(fields, rows), given.kind, ...expressions.map((sql) => forSpark(sql, given))].join("\n");
  const fingerprint = createHash("sha256").update(asked).digest("hex").slice(0, 12);
  return { ...given, fields, table, expressions, tuples: rows, fingerprint };
}

const folder = new URL("../cases/", import.meta.url);

/** The cases of each file in cases/, by the file's name. */
export const families: ReadonlyMap<string, readonly Trial[]> = new Map(
  await Promise.all(
    readdirSync(folder).map(async (file) => {
      const family = file.replace(/\.ts$/, "");
      const { cases } = await import(`../cases/${family}.ts`);
      return [family, (cases as Case[]).map(prepare)] as const;
    }),
  ),
);
