import { failureOf } from "../../../src/engines/spark/connect/failure.js";
import { type Answer, FAILS, generatedFor, plain } from "../../functions/oracle/answer.js";
import { forSpark, type Trial, valuesClause } from "../../functions/oracle/case.js";
import type { RawSpark } from "../support/raw-spark.js";

/**
 * A struct of the value, or null if evaluating it fails. `try_to_binary` catches the errors of its argument too,
 * which finds every failing row of every expression in one query.
 */
function attempt(sql: string): string {
  return `CASE WHEN try_to_binary(hex(coalesce(CAST((${sql}) AS STRING), ''))) IS NOT NULL THEN named_struct('v', ${sql}) END`;
}

async function askTogether(spark: RawSpark, trial: Trial, from: string, expressions: string[]): Promise<Answer[]> {
  const key = trial.kind === "group" ? "g" : "id";
  const items = expressions.map((sql, i) => `${trial.kind ? `named_struct('v', ${sql})` : attempt(sql)} AS e${i}`);
  try {
    const { columns, rows } = await spark.query(
      `SELECT ${key}, ${items} FROM ${from}${key === "g" ? " GROUP BY g" : ""}`,
    );
    rows.sort((a, b) => Number(a[key]) - Number(b[key]));
    return columns.slice(1).map(({ name, type }) => ({
      type: type.slice("struct<v:".length, -1),
      values: rows.map((row: any) => (row[name] === null ? FAILS : plain(row[name].v))),
    }));
  } catch (error) {
    if (!failureOf(error)) throw error;
    if (expressions.length === 1) return [null];
    const half = expressions.length >> 1;
    const first = await askTogether(spark, trial, from, expressions.slice(0, half));
    return [...first, ...(await askTogether(spark, trial, from, expressions.slice(half)))];
  }
}

async function askGenerator(spark: RawSpark, trial: Trial, from: string, sql: string): Promise<Answer> {
  const { columns, rows } = await spark.query(`SELECT id, ${sql} FROM ${from}`);
  const fields = columns.slice(1).map(({ name, type }) => `${name}:${type}`);
  return { type: `array<struct<${fields}>>`, values: generatedFor(trial.table, rows).map(plain) };
}

/** Spark's own answers: the text of the expressions reaches it without passing through rowcast. */
export async function ask(spark: RawSpark, trial: Trial): Promise<Answer[]> {
  const expressions = trial.expressions.map((sql) => forSpark(sql, trial));
  const from = valuesClause(trial.fields, trial.tuples);
  if (trial.kind === "generator") return Promise.all(expressions.map((sql) => askGenerator(spark, trial, from, sql)));
  if (!trial.rowByRow) return askTogether(spark, trial, from, expressions);
  const parts = await Promise.all(
    trial.tuples.map((tuple) => askTogether(spark, trial, valuesClause(trial.fields, [tuple]), expressions)),
  );
  return parts[0].map((answer, i) => answer && { ...answer, values: parts.map((part) => part[i]?.values[0]) });
}
