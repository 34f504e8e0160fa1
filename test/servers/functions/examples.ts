// The examples that Spark prints for DESCRIBE FUNCTION EXTENDED, and how each is put to a dataset.
import { expr } from "rowcast";
import type { Definition } from "../../../src/expression/definition.js";
import type { Row } from "../../../src/schema/data-type.js";
import { BIGINT, withNullable } from "../../../src/schema/data-type.js";
import { parseType } from "../../../src/schema/ddl.js";
import { withDoubleLiterals } from "../../functions/oracle/literals.js";
import { type Subject, schemaOf } from "../../functions/oracle/run.js";
import type { RawResult, RawSpark } from "../support/raw-spark.js";

export interface Example {
  readonly sql: string;
  readonly items: readonly string[];
  readonly from: string | undefined;
  readonly groupBy: string | undefined;
  /** Of the function that it shows. */
  readonly kind: Definition["kind"];
}

/** The text with all that is inside brackets or quotes blanked out. */
function topLevel(sql: string): string {
  let masked = sql.replace(/\br'[^']*'|'(?:\\.|[^'\\])*'|"[^"]*"/gs, (string) => "_".repeat(string.length));
  while (/\([^()]*\)/.test(masked)) masked = masked.replace(/\([^()]*\)/g, (part) => "_".repeat(part.length));
  return masked;
}

function splitAt(sql: string, separator: RegExp): string[] {
  const pieces = topLevel(sql).split(new RegExp(`(${separator.source})`, "i"));
  const startOf = (count: number) => pieces.slice(0, count).join("").length;
  return pieces.flatMap((_, i) => (i % 2 === 0 ? [sql.slice(startOf(i), startOf(i + 1)).trim()] : []));
}

function parseExample(sql: string, kind: Definition["kind"]): Example {
  const [unordered] = splitAt(sql.replace(/^select\s/i, ""), /\sORDER BY\s/);
  const [ungrouped, groupBy] = splitAt(unordered, /\sGROUP BY\s/);
  const [items, from] = splitAt(ungrouped, /\sFROM\s/);
  return { sql, items: splitAt(items, /,/), from, groupBy, kind };
}

export async function examplesOf(spark: RawSpark, { name, kind }: Definition): Promise<Example[]> {
  const { rows } = await spark.query(`DESCRIBE FUNCTION EXTENDED \`${name}\``);
  const text = rows.map((row) => Object.values(row)[0]).join("\n");
  return Array.from(text.matchAll(/^\s*> (SELECT\s.*?);\s*$/gims), ([, sql]) => parseExample(sql, kind));
}

function unnamed(item: string): string {
  return splitAt(item, /\sAS\s/)[0];
}

/** Examples that read no table, as one. */
export function merged(examples: readonly Example[]): Example {
  const items = examples.flatMap((example) => example.items).map((item, i) => `${unnamed(item)} AS e${i}`);
  return { ...examples[0], sql: `SELECT ${items.join(", ")}`, items };
}

const inputs = new Map<string, Promise<RawResult>>();

/** The table that an example reads, as Spark makes it. */
export function inputOf(spark: RawSpark, { from = "VALUES (1)" }: Example): Promise<RawResult> {
  if (!inputs.has(from)) inputs.set(from, spark.query(withDoubleLiterals(`SELECT * FROM ${from}`)));
  return inputs.get(from) as Promise<RawResult>;
}

export function datasetOf(engine: Subject, { sql, items, groupBy, kind }: Example, input: RawResult): any {
  const fields = input.columns.map(({ name, type }) => ({
    name,
    type: withNullable(type === "bigint" ? BIGINT : parseType(type === "void" ? "int" : type, "schema")),
  }));
  const source = engine.from(input.rows as Row[], schemaOf(fields));
  if (kind !== "aggregate" || /\sOVER\s/i.test(sql)) return source.selectExpr(...items);
  const calls = items.filter((item) => item !== groupBy).map((item, i) => [`e${i}`, expr(unnamed(item))]);
  return (groupBy ? source.groupBy(groupBy) : source).agg(() => Object.fromEntries(calls));
}
