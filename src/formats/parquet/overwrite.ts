import type { SchemaElement } from "hyparquet";
import { RowcastError } from "../../errors/error.js";
import type { DataFile } from "../../files/listing.js";
import { type Inspection, inspect } from "./inspect.js";

/** Parquet's types that are read as text or bytes, and would be written back as such. */
const UNCARRIED = /^(?:UUID|TIME|INTERVAL|JSON|BSON|VARIANT|GEOMETRY|GEOGRAPHY)(?=$|_)/;

/** Refuses to overwrite Parquet files whose types or precision would be lost in a read and a write. */
export async function requireLossless(files: readonly DataFile[], output: string): Promise<void> {
  for (const file of files) {
    // A damaged file is left to the engine's reader, which names the damage.
    const inspection = await inspect(file).catch(unlessOurs);
    if (!inspection) continue;
    for (const { column, element } of inspection.elements) {
      const loss = await lossOf(inspection, column, element);
      if (loss) throw wouldLose(output, column, loss);
    }
  }
}

export function wouldLose(output: string, column: string, loss: string): RowcastError {
  const message = `Overwriting ${output} would lose ${loss} of "${column}", which no column type carries. Write elsewhere, or pass dropUndeclared: true.`;
  return new RowcastError("UNDECLARED_COLUMNS", message, { column, file: output });
}

async function lossOf(inspection: Inspection, column: string, element: SchemaElement): Promise<string | undefined> {
  const { type, logical_type: logical, converted_type: converted } = element;
  const uncarried = UNCARRIED.exec(logical?.type ?? converted ?? "")?.[0];
  if (uncarried) return `the ${uncarried} type`;
  // Spark writes INT96 from microseconds.
  const bySpark = inspection.metadata.key_value_metadata?.some(({ key }) => key === "org.apache.spark.version");
  const inNanos = type === "INT96" ? !bySpark : logical?.type === "TIMESTAMP" && logical.unit === "NANOS";
  if (!inNanos) return undefined;
  const found = await inspection.hasNanoseconds(column).catch(unlessOurs);
  if (found === undefined) return "any nanoseconds";
  return found ? "the nanoseconds" : undefined;
}

/** Swallows the library's errors, but not a missing package or failed storage. */
function unlessOurs(error: unknown): undefined {
  if (error instanceof RowcastError) throw error;
  return undefined;
}
