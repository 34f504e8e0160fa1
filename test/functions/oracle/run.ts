import { Dataset, expr, RowcastError, schema, t } from "rowcast";
import { resolvePlan } from "../../../src/dataset/execution/outline.js";
import { draftOf } from "../../../src/dataset/planning/draft.js";
import {
  arrayType,
  childTypes,
  type DataType,
  type Field,
  type Row,
  structType,
} from "../../../src/schema/data-type.js";
import { generatedFor } from "./answer.js";
import type { Trial } from "./case.js";

export interface Subject {
  readonly name: string;
  from(rows: any, schema: any): any;
}

export const memory: Subject = { name: "memory", from: Dataset.from };

function declared(type: DataType): any {
  const children = childTypes(type).map(declared);
  const builder = (t as any)[type.kind];
  let column = children.length > 0 && type.kind !== "struct" ? builder(...children) : builder;
  if (type.kind === "struct") column = builder(schemaOf(type.fields));
  if (type.kind === "decimal") column = builder(type.precision, type.scale);
  return type.nullable ? column.nullable() : column;
}

export function schemaOf(fields: readonly Field[]): unknown {
  return schema(Object.fromEntries(fields.map(({ name, type }) => [name, declared(type)])));
}

/** The columns are `id` or `g`, then one for each expression, or those of the one generator. */
function query(engine: Subject, trial: Trial, expressions: readonly string[], rows: readonly Row[]): any {
  const source = engine.from(rows, schemaOf(trial.fields));
  if (trial.kind === "generator") return source.selectExpr("id", ...expressions);
  const columns = Object.fromEntries(expressions.map((sql, i) => [`e${i}`, expr(sql)]));
  if (trial.kind === "group") return source.groupBy("g").agg(() => columns);
  return source.select(($: any) => ({ id: $.id, ...columns }));
}

export async function typeOf(trial: Trial, sql: string): Promise<DataType> {
  const [, ...fields] = (await resolvePlan(draftOf(query(memory, trial, [sql], [])))).fields;
  return trial.kind === "generator" ? arrayType(structType(fields)) : fields[0].type;
}

/** For each expression, its value in each row or group; or the coded error of the query. */
export async function run(
  engine: Subject,
  trial: Trial,
  expressions: readonly string[],
  table = trial.table,
): Promise<unknown[][] | RowcastError> {
  const collect = (some: readonly string[]): Promise<any[]> => query(engine, trial, some, table).collect();
  try {
    if (trial.kind === "generator")
      return await Promise.all(expressions.map(async (sql) => generatedFor(table, await collect([sql]))));
    const rows = (await collect(expressions)).sort((a, b) => (a.id ?? a.g) - (b.id ?? b.g));
    return expressions.map((_, i) => rows.map((row) => row[`e${i}`]));
  } catch (error) {
    if (error instanceof RowcastError) return error;
    throw new Error(`${engine.name} broke on ${expressions.join(", ").slice(0, 400)}: ${error}`, { cause: error });
  }
}
