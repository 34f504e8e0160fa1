import { noteCachedInputs } from "../../files/commit/cached-inputs.js";
import type { CacheNode, FilterNode, Plan, ScanNode } from "../../plan/nodes.js";
import { someNode } from "../../plan/rewrites/walk.js";
import { isEager, isRowWise } from "../../plan/traits.js";
import { Builder } from "../sql/builder.js";
import type { Dialect } from "../sql/dialect.js";
import { lower, type SharedNode, type Takeover } from "../sql/lower.js";
import { ASCENDING, type Relation } from "../sql/relation.js";
import { filter } from "../sql/steps/rows.js";
import type { Action } from "./action.js";
import { type Batches, closureBatches, limitBatches, localBatches, sampleBatches, segments } from "./batches.js";
import { dedupeByGroups, fitsGroups, readsTwice } from "./dedupe.js";
import { duckdb } from "./dialect.js";
import { quoteName } from "./quote.js";
import { openScan } from "./read/index.js";
import type { Scan } from "./session.js";
import { isStored, lazyNodes } from "./streaming.js";
import { scanTable } from "./tables.js";
import { filtersOverScan, timeBounds } from "./time-bounds.js";
import { scanUserQuery } from "./user-query.js";

const FIRST_SEGMENT_ROWS = 1000;
const MAX_SEGMENT_ROWS = 500_000;

/**
 * Runs one plan. Rows from JavaScript enter SQL through a table: all at once below a blocking step, and otherwise
 * segment by segment, so that no more are made than are read.
 */
export class Runner {
  readonly dialect: Dialect;
  protected readonly builder: Builder;
  private readonly lazy: ReadonlySet<Plan>;
  private readonly scans = new Map<Plan, Promise<Scan>>();

  constructor(
    protected readonly action: Action,
    private readonly root: Plan,
  ) {
    this.dialect = { ...duckdb, inProcess: action.database.inProcess.during(action) };
    this.builder = new Builder(this.dialect);
    this.lazy = lazyNodes(root);
  }

  /** The SQL of the rows under their real names. */
  async query(plan = this.root): Promise<string> {
    const sql = this.builder.finish(await this.relation(plan), (value, i) => {
      const { name, type } = plan.fields[i];
      return `CAST(${value} AS ${duckdb.type(type)}) AS ${quoteName(name)}`;
    });
    if (!this.action.lowMemory) return sql;
    // To write in order on several threads, DuckDB buffers the later threads' output, and cannot spill it. It writes on
    // one thread if any source cannot number its batches, as `range` cannot.
    return `(${sql}) UNION ALL SELECT ${plan.fields.map(() => "NULL").join(", ")} FROM range(1) WHERE random() < 0`;
  }

  /** With `loading`, the rows go straight into a table. */
  async *batches(plan = this.root, loading = false): Batches {
    // Awaiting also unwinds the stack, which a long chain of steps would overflow.
    await this.action.yieldIfBusy();
    for await (const batch of this.flow(plan, loading)) {
      if (batch.length > 0) yield batch;
      await this.action.yieldIfBusy();
    }
  }

  private flow(node: Plan, loading: boolean): Batches | Iterable<readonly unknown[]> {
    if (node.kind === "local") return localBatches(node);
    if (!this.lazy.has(node)) return this.streamed(node);
    switch (node.kind) {
      case "imported":
        return node.batches(this.action.run.signal, this.action.run.action);
      case "closure":
        return closureBatches(node, this.batches(node.input), loading);
      case "limit":
        return limitBatches(node, this.batches(node.input));
      case "sample":
        return sampleBatches(node, this.batches(node.input));
      case "union":
        return this.concatenated(node.left, node.right);
      default:
        return this.segmented(node);
    }
  }

  private async *streamed(node: Plan, given?: ReadonlyMap<Plan, Scan>): Batches {
    const stored: string[] = [];
    const sql = this.builder.finish(await this.relation(node, given, stored), (value, i) => `${value} AS f${i}`);
    yield* this.action.stream(sql, node, { progress: given === undefined, early: node !== this.root });
    for (const table of stored) await this.action.drop(table);
  }

  private async *concatenated(left: Plan, right: Plan): Batches {
    const second = this.batches(right)[Symbol.asyncIterator]();
    try {
      // An eager guard has run once its side gives a batch, and a limit may never reach that side.
      const early = someNode(right, isEager) ? await second.next() : undefined;
      yield* this.batches(left);
      for (let next = early ?? (await second.next()); !next.done; next = await second.next()) yield next.value;
    } finally {
      await second.return?.(undefined);
    }
  }

  private async *segmented(node: Plan): Batches {
    let source = node;
    while (isRowWise(source)) source = source.input;
    for await (const segment of segments(this.batches(source, true), FIRST_SEGMENT_ROWS, MAX_SEGMENT_ROWS)) {
      const table = this.action.temporaryTable();
      yield* this.streamed(node, new Map([[source, await this.action.load(segment, source, table)]]));
      await this.action.drop(table);
    }
  }

  /** `given` holds the rows of nodes that are loaded already. `stored` gains the tables that cut a long statement. */
  protected relation(plan: Plan, given?: ReadonlyMap<Plan, Scan>, stored: string[] = []): Promise<Relation> {
    return lower(plan, {
      builder: this.builder,
      takeOver: (node) => {
        const scan = given?.get(node);
        return scan ? { build: () => this.source(node, scan) } : this.takeOver(node);
      },
      store: async ({ sql }) => {
        const table = this.action.temporaryTable();
        stored.push(table);
        await this.store(table, sql);
        return `SELECT * FROM ${table}`;
      },
    });
  }

  private takeOver(node: Plan): Takeover | undefined {
    const from = (open: () => Promise<Scan>): Takeover => ({
      build: async () => this.source(node, await this.once(node, open)),
    });
    switch (node.kind) {
      case "range":
        return from(async () => ({ sql: `SELECT range, range FROM range(${node.count})`, positions: 1 }));
      case "scan":
        return from(() => openScan(node, this.action));
      case "cache":
        return from(() => this.cached(node));
      case "filter":
        return this.boundedScan(node);
      case "dedupe":
        if (this.action.lowMemory || !fitsGroups(node)) return undefined;
        return {
          inputs: [node.input],
          build: async ([input]) => {
            const { keys, sorted } = input.order;
            const ready = readsTwice(node.input) && sorted && (keys.length === 1 || keys.length === 2);
            const rows = ready
              ? input
              : this.source(node, await this.tabled(input, node, this.action.temporaryTable()));
            return dedupeByGroups(this.builder, node, rows);
          },
        };
      case "repartition":
        return { inputs: [node.input], build: ([input]) => input };
      case "external":
        return {
          inputs: node.inputs,
          build: async (inputs) => this.source(node, await scanUserQuery(node, inputs, this.builder, this.action)),
        };
      case "local":
      case "imported":
      case "closure":
        return from(() => this.loaded(node));
      default:
        node satisfies SharedNode;
        return this.lazy.has(node) && !isRowWise(node) && node.kind !== "union"
          ? from(() => this.loaded(node))
          : undefined;
    }
  }

  private once(node: Plan, open: () => Promise<Scan>): Promise<Scan> {
    if (!this.scans.has(node)) this.scans.set(node, open());
    return this.scans.get(node) as Promise<Scan>;
  }

  /** Tells a scan the bounds that the filters over it set on its timestamps, so that it can skip row groups. */
  private boundedScan(node: FilterNode): Takeover | undefined {
    const filters = filtersOverScan(node);
    const bounds = timeBounds(filters);
    if (bounds.length === 0) return undefined;
    const source = filters[0].input as ScanNode;
    return {
      build: async () => {
        const scan = await this.once(source, () => openScan(source, this.action));
        const rows = this.source(source, { ...scan, sql: scan.within?.(bounds) ?? scan.sql });
        return filters.reduce((input, step) => filter(this.builder, step, input), rows);
      },
    };
  }

  private source(node: Plan, { sql, positions = 0 }: Scan): Relation {
    const keys = new Array(positions).fill(ASCENDING);
    const relation = this.builder.source(sql, node.fields.length, { keys, unique: positions > 0, sorted: true });
    return { ...relation, stored: isStored(node) };
  }

  protected loaded(node: Plan): Promise<Scan> {
    return this.action.load(this.batches(node, true), node);
  }

  protected async store(table: string, sql: string): Promise<void> {
    await this.action.execute(`CREATE TABLE ${table} AS ${sql}`, { progress: true, early: true });
  }

  protected async cached(node: CacheNode): Promise<Scan> {
    const { token, input } = node;
    const table = await this.action.database.caches.table(token, async (name) => {
      await this.action.yieldIfBusy();
      await noteCachedInputs(node, this.action.run);
      await this.tabled(await this.relation(input), input, name);
    });
    return scanTable(table, input.fields.length);
  }

  /** Stores rows in their order. */
  private async tabled(relation: Relation, { fields }: Plan, table: string): Promise<Scan> {
    const item = (sql: string, i: number): string => `CAST(${sql} AS ${duckdb.type(fields[i].type)}) AS f${i}`;
    await this.store(table, this.builder.finish(relation, item));
    return scanTable(table, fields.length);
  }
}
