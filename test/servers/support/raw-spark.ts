import { decodeRows } from "../../../src/engines/spark/arrow-rows.js";
import { failureOf } from "../../../src/engines/spark/connect/failure.js";
import { type SparkField, sqlRelation } from "../../../src/engines/spark/connect/messages.js";
import { Session } from "../../../src/engines/spark/connect/session.js";
import type { SparkOptions } from "../../../src/engines/spark/options.js";
import { fromSparkType, sparkTypeName } from "../../../src/engines/spark/spark-type.js";
import { BIGINT, type DataType, type Row } from "../../../src/schema/data-type.js";
import { fromMicros, toMicros } from "../../../src/schema/time.js";
import { serverVariable } from "./env.js";

export interface RawResult {
  /** Each column's type as Spark's `typeof` spells it, such as `array<decimal(10,2)>`. */
  columns: { name: string; type: string; nullable: boolean }[];
  /** Values as rowcast's rows hold them, except that a BIGINT is always a `bigint`. */
  rows: Row[];
}

export interface RawSpark {
  /** Runs SQL text as it is, in ANSI mode and UTC, with none of rowcast's lowering. */
  query(sql: string): Promise<RawResult>;
  readonly session: Session;
  close(): Promise<void>;
}

function exactType({ name, dataType }: SparkField): DataType {
  const type = fromSparkType(dataType);
  if (!type) throw new Error(`Column ${name} has a Spark type that tests cannot decode; cast it to STRING.`);
  return JSON.parse(JSON.stringify(type), (_, part) => (part?.kind === "long" ? BIGINT : part));
}

/** Spark's own condition for the failure of a query, such as `DIVIDE_BY_ZERO`. */
export function sparkCondition(error: unknown): string | undefined {
  return failureOf(error)?.find("")?.errorClass;
}

export async function rawSpark(url = serverVariable("SPARK_REMOTE"), options?: SparkOptions): Promise<RawSpark> {
  const session = await Session.open(url, options);
  async function query(sql: string): Promise<RawResult> {
    let schema: SparkField[] = [];
    const batches: Row[][] = [];
    for await (const response of session.execute({ root: sqlRelation(sql) })) {
      schema = response.schema?.struct?.fields ?? schema;
      if (!response.arrowBatch?.rowCount) continue;
      const fields = schema.map((field) => ({ name: field.name, type: exactType(field) }));
      batches.push(decodeRows(session.packages.arrow, response.arrowBatch.data, { fields, scalar: false }) as Row[]);
    }
    const columns = schema.map((f) => ({ name: f.name, type: sparkTypeName(f.dataType), nullable: !!f.nullable }));
    const rows = batches.flat();
    // rowcast casts such columns before it fetches them, so its decoder takes their nanoseconds for microseconds.
    for (const { name } of schema.filter(({ dataType }) => dataType.timestampNtzNanos || dataType.timestampLtzNanos))
      for (const row of rows) row[name] &&= fromMicros(toMicros(row[name] as Date) / 1000n);
    return { columns, rows };
  }
  return { query, session, close: () => session.close() };
}
