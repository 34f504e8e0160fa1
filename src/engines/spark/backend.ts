import type { WriteResult } from "../../../types/options.js";
import { noteCachedInputs } from "../../files/commit/cached-inputs.js";
import type { FileSource, Plan } from "../../plan/nodes.js";
import type { Stage } from "../../plan/stage.js";
import { inputsOf, postOrder } from "../../plan/traverse.js";
import type { Field } from "../../schema/data-type.js";
import type { Backend, PreparedWrite, Run, WriteRequest } from "../backend.js";
import { prepareWrite } from "../commit-request.js";
import type { Relation as SqlRelation } from "../sql/relation.js";
import { captureStages, loadParsers } from "./closure/program.js";
import type { Relation } from "./connect/messages.js";
import { Session } from "./connect/session.js";
import { type Cluster, lowerPlan, type Purpose } from "./lower.js";
import type { SparkOptions } from "./options.js";
import { Query } from "./query.js";
import { describeFiles } from "./read/describe.js";
import { listSource } from "./read/listing.js";
import { Storage } from "./storage.js";
import { SparkStreams } from "./stream/index.js";
import { identifier } from "./syntax.js";
import { overwritesDynamically, writeFiles } from "./write/write.js";

export class SparkBackend implements Backend {
  readonly name = "spark";
  readonly streams: SparkStreams = new SparkStreams(this);
  readonly #cluster: Cluster;

  private constructor(
    readonly session: Session,
    private readonly storage: Storage,
    cluster: Cluster,
  ) {
    this.#cluster = cluster;
  }

  static async open(url: string | undefined, options: SparkOptions): Promise<SparkBackend> {
    const parsers = await loadParsers();
    const cluster = { parsers, node: options.node ?? "node", cached: new WeakMap() };
    const session = await Session.open(url, options);
    return new SparkBackend(session, new Storage(session, options.sharedStorage), cluster);
  }

  query(run: Run): Query {
    return new Query(this.session, this.storage, run);
  }

  async *batches(plan: Plan, run: Run): AsyncGenerator<readonly unknown[]> {
    const query = this.query(run);
    try {
      yield* query.batches(await this.#select(query, plan, "batch"), plan, run.report);
    } catch (error) {
      await query.fail(error);
    } finally {
      await query.end();
    }
  }

  /** A streaming plan as a relation whose columns have the plan's names. Its source is an `external` node. */
  relation(plan: Plan, run: Run): Promise<Relation> {
    return this.#within(run, async (query) => {
      const rows = await lowerPlan(query, this.#cluster, plan, "stream");
      return query.relation(query.builder.finish(rows, (sql, i) => `${sql} AS ${identifier(plan.fields[i].name)}`));
    });
  }

  describe(source: FileSource, run: Run): Promise<readonly Field[]> {
    return this.#within(run, (query) => describeFiles(query, source));
  }

  write(plan: Plan, request: WriteRequest, run: Run): Promise<WriteResult> {
    return this.#within(run, (query) => writeFiles(query, plan, request, () => this.#lower(query, plan, "batch")));
  }

  async prepareWrite(request: WriteRequest, run: Run): Promise<PreparedWrite> {
    const prepared = await prepareWrite(request, (paths) => listSource(this.query(run), paths));
    const partitioned = prepared.mode === "overwrite" && request.options.partitionBy?.length;
    const dynamic = partitioned && (await this.#within(run, overwritesDynamically));
    return dynamic ? { ...prepared, mode: "overwritePartitions" } : prepared;
  }

  explain(plan: Plan, run: Run): Promise<string> {
    return this.#within(run, async (query) =>
      this.session.explain(query.relation(await this.#select(query, plan, "explain")), run.signal),
    );
  }

  admit(stage: Stage): void {
    captureStages(this.#cluster.parsers, [stage]);
  }

  close(): Promise<void> {
    return this.session.close();
  }

  async #lower(query: Query, plan: Plan, purpose: Purpose): Promise<SqlRelation> {
    for (const node of purpose === "batch" ? postOrder(plan, inputsOf) : []) {
      if (node.kind === "cache" && !this.#cluster.cached.has(node.token))
        await noteCachedInputs(node, query.run, (paths) => listSource(this.query({}), paths));
    }
    return lowerPlan(query, this.#cluster, plan, purpose);
  }

  async #select(query: Query, plan: Plan, purpose: Purpose): Promise<string> {
    return query.builder.finish(await this.#lower(query, plan, purpose), (sql, i) => `${sql} AS f${i}`);
  }

  async #within<T>(run: Run, work: (query: Query) => Promise<T>): Promise<T> {
    const query = this.query(run);
    try {
      return await work(query);
    } catch (error) {
      return await query.fail(error);
    } finally {
      await query.end();
    }
  }
}
