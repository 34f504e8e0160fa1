import { type Field, LONG, STRING } from "../../../schema/data-type.js";
import { projection, type Relation, type WriteStreamOperationStart } from "../connect/messages.js";
import type { Query } from "../query.js";
import { identifier, schemaSql, typeSql } from "../syntax.js";
import { Bookmark, lastBatch, numberOf, readLines, writeLine } from "./checkpoint-files.js";

const STARTED = /"batchTimestampMs":(\d+)/;

/** The last batch that was delivered, and the time at which Spark began it. */
interface Delivered {
  readonly batch: number;
  readonly at: number;
}

/**
 * Brings a query's batches to this process, which Spark Connect cannot call. Spark writes each, exactly once, into a
 * folder of the checkpoint that is named by the batch's time. It is delivered from there, bookmarked, and then erased.
 */
export class Relay {
  #delivered: Delivered = { batch: -1, at: 0 };
  #completed = -1;
  readonly #bookmark: Bookmark<Delivered>;
  readonly #stored: readonly Field[];

  constructor(
    private readonly query: () => Query,
    private readonly checkpoint: string,
    private readonly fields: readonly Field[],
    private readonly deliver: (rows: Relation, batch: number) => Promise<void>,
  ) {
    this.#bookmark = new Bookmark(this.#path("delivered"));
    // Parquet has no type for a column of nulls.
    this.#stored = fields.map(({ type }, i) => ({
      name: `f${i}`,
      type: type.kind === "null" ? { ...STRING, nullable: true } : type,
    }));
  }

  sink(rows: Relation): Omit<WriteStreamOperationStart, "availableNow" | "processingTimeInterval"> {
    const items = this.fields.map(
      ({ name }, i) => `CAST(${identifier(name)} AS ${typeSql(this.#stored[i].type)}) AS f${i}`,
    );
    const input = projection(rows, [...items, "unix_millis(current_timestamp()) AS at"]);
    return { input, format: "parquet", path: this.#path("batches"), partitioningColumnNames: ["at"] };
  }

  /** Finds out what earlier runs have left to deliver. */
  async open(): Promise<void> {
    const query = this.query();
    this.#delivered = (await this.#bookmark.read(query)) ?? this.#delivered;
    this.#completed = await lastBatch(query, `${this.checkpoint}/commits`);
  }

  /** Delivers the batches up to one that Spark has completed, and any from earlier runs. False if it is stopped first. */
  async catchUp(batch: number, stopping: AbortSignal): Promise<boolean> {
    while (!stopping.aborted && this.#delivered.batch < Math.max(batch, this.#completed))
      await this.#deliver(this.#delivered.batch + 1);
    return this.#delivered.batch >= batch;
  }

  async #deliver(batch: number): Promise<void> {
    const query = this.query();
    const at = await this.#timeOf(query, batch);
    const items = this.fields.map(
      ({ name, type }, i) => `${type.kind === "null" ? "NULL" : `f${i}`} AS ${identifier(name)}`,
    );
    await this.deliver(query.relation(`SELECT ${items} FROM ${this.#table(query)} WHERE at = ${at ?? "NULL"}`), batch);
    this.#delivered = { batch, at: at ?? this.#delivered.at };
    await this.#bookmark.write(query, this.#delivered);
    if (at !== undefined) await writeLine(query, this.#path(`batches/at=${at}`), "");
  }

  /** `undefined` if the batch has no rows. */
  async #timeOf(query: Query, batch: number): Promise<number | undefined> {
    const startsIn = async (path: string): Promise<number[]> =>
      (await readLines(query, `${this.checkpoint}/${path}`))
        .flatMap((line) => STARTED.exec(line)?.[1] ?? [])
        .map(Number);
    const [known] = await startsIn(`offsets/${batch}`);
    if (known !== undefined) return known;
    // Spark keeps the times of only its last hundred batches. Older ones are taken in order.
    const before = Math.min(...(await startsIn("offsets")));
    return numberOf(
      query,
      `SELECT min(at) FROM ${this.#table(query)} WHERE at > ${this.#delivered.at} AND at < ${before}`,
    );
  }

  /** Spark reads only the parts that its log has committed. */
  #table(query: Query): string {
    const schema = schemaSql([...this.#stored, { name: "at", type: LONG }]);
    const options = { __globPaths__: "false" };
    return query.table({
      read: { dataSource: { format: "parquet", schema, options, paths: [this.#path("batches")] } },
    });
  }

  #path(name: string): string {
    return `${this.checkpoint}/rowcast/${name}`;
  }
}
