// A file in which only some rows are not plain. DuckDB loads it into a table, and JavaScript decodes just those rows.

import { RowcastError } from "../../../errors/error.js";
import { Fault } from "../../../formats/rows/fault.js";
import { type Reading, sorted } from "../../../formats/rows/reading.js";
import { LONG, type Row } from "../../../schema/data-type.js";
import { columnNames, type Scan, type Session } from "../session.js";
import type { ReachableFile } from "./files.js";
import { flaggedSelect, type NativeRows } from "./guard.js";

/** A row that JavaScript has decoded. */
export interface DecodedRow {
  readonly line: number;
  /** Its index among DuckDB's rows. Undefined if DuckDB skipped it as malformed. */
  readonly position: number | undefined;
  readonly result: Row | Fault | undefined;
}

export interface MixedRead {
  /** Like `rows`, but a malformed row does not stop the read. */
  lenientRows(): NativeRows;
  /**
   * Decodes the rows at these positions, and those that DuckDB skipped, in the file's order. Undefined unless the file
   * has exactly DuckDB's `count` rows, and no decoded row changes what the plain ones mean.
   */
  decode(positions: ReadonlySet<number>, count: number): Promise<readonly DecodedRow[] | undefined>;
}

/** The decoded rows are held in memory. A file with more of them is streamed through the JavaScript reader. */
export const MAX_DECODED = 200_000;

/** Undefined, with nothing reported, if the whole file must go through the JavaScript reader. */
export async function scanMixed(
  read: MixedRead,
  file: ReachableFile,
  reading: Reading,
  session: Session,
): Promise<Scan | undefined> {
  const table = session.temporaryTable();
  try {
    const sql = `CREATE TABLE ${table} AS ${flaggedSelect(read.lenientRows())}`;
    await session.execute(sql, { progress: true, early: true });
  } catch (error) {
    if (reading.signal?.aborted || !(error instanceof RowcastError)) throw error;
    return undefined;
  }
  const odd = await session.query<{ position: bigint }>(
    `SELECT rowid AS position FROM ${table} WHERE NOT plain LIMIT ${MAX_DECODED + 1}`,
  );
  const [{ count }] = await session.query<{ count: bigint }>(`SELECT count(*) AS count FROM ${table}`);
  const positions = new Set(odd.map(({ position }) => Number(position)));
  const decoded = odd.length > MAX_DECODED ? undefined : await read.decode(positions, Number(count));
  const good = decoded?.filter(({ result }) => result && !(result instanceof Fault)) ?? [];
  if (!decoded || good.some(({ position }) => position === undefined)) {
    await session.execute(`DROP TABLE ${table}`);
    return undefined;
  }
  const results = decoded.map(({ result }) => result);
  const { bad } = sorted(file.path, decoded, results, reading);
  if (bad.length > 0) await reading.reject?.(bad);

  const { fields } = reading;
  const columns = columnNames(fields);
  const plain = `SELECT ${[...columns, "rowid AS position"].join(", ")} FROM ${table} WHERE plain`;
  if (good.length === 0) return { sql: plain, positions: 1 };
  const layout = { fields: [...fields, { type: LONG }].map(({ type }, i) => ({ name: `f${i}`, type })), scalar: false };
  const rows = good.map(({ result, position }) =>
    Object.fromEntries(
      [...fields.map(({ name }) => (result as Row)[name]), position].map((value, i) => [`f${i}`, value]),
    ),
  );
  const loaded = await session.load([rows], layout);
  const others = `SELECT ${columnNames(layout.fields).join(", ")} FROM (${loaded.sql})`;
  // A table keeps its order, where DuckDB may drop the ORDER BY of a subquery.
  const merged = session.temporaryTable();
  await session.execute(`CREATE TABLE ${merged} AS ${plain} UNION ALL ${others} ORDER BY position`);
  await session.execute(`DROP TABLE ${table}`);
  return { sql: `SELECT * FROM ${merged}`, positions: 1 };
}
