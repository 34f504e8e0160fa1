import { randomBytes } from "node:crypto";
import type { Layout } from "../../schema/data-type.js";
import type { Run } from "../backend.js";
import { Builder } from "../sql/builder.js";
import { decodeRows } from "./arrow-rows.js";
import { type ExecuteResponse, type Relation, type SqlParameters, sqlRelation } from "./connect/messages.js";
import type { Session } from "./connect/session.js";
import { sparkDialect } from "./dialect.js";
import type { Storage } from "./storage.js";

/** The share of tasks done, if the response tells it. */
export function fractionOf({ executionProgress }: ExecuteResponse): number | undefined {
  const stages = executionProgress?.stages ?? [];
  const tasks = stages.reduce((sum, stage) => sum + (stage.numTasks ?? 0), 0);
  return tasks === 0 ? undefined : stages.reduce((sum, stage) => sum + (stage.numCompletedTasks ?? 0), 0) / tasks;
}

/** What the statements of one action share. */
export class Query {
  readonly builder = new Builder(sparkDialect);
  /** Each may throw a more exact error in place of the one that stopped the action. */
  readonly diagnoses: ((error: unknown) => Promise<void>)[] = [];
  readonly #tables = new Map<string, Relation>();
  readonly #held: string[] = [];

  constructor(
    readonly session: Session,
    readonly storage: Storage,
    readonly run: Run,
  ) {}

  /** A name by which this action's SQL can read the relation. */
  table(relation: Relation): string {
    const name = `rowcast_${randomBytes(12).toString("hex")}`;
    this.#tables.set(name, relation);
    return name;
  }

  /** A statement together with the tables that it names. */
  relation(sql: string, parameters?: SqlParameters): Relation {
    // Spark makes a view of each table in turn, and a nested statement drops the views that it made. Such a statement
    // names only older tables, so with the newest first none is dropped before its use.
    const named = [...this.#tables].filter(([name]) => sql.includes(name));
    return sqlRelation(sql, new Map(named.reverse()), parameters);
  }

  /** The rows of a statement whose first columns are the layout's. */
  async *batches(sql: string, layout: Layout, report?: Run["report"]): AsyncGenerator<unknown[]> {
    let rows = 0;
    let fraction: number | undefined;
    for await (const response of this.session.execute({ root: this.relation(sql) }, this.run.signal)) {
      const { arrowBatch } = response;
      rows += arrowBatch?.rowCount ?? 0;
      fraction = fractionOf(response) ?? fraction;
      report?.(fraction === undefined ? { rows } : { rows, fraction });
      if (arrowBatch?.rowCount) yield decodeRows(this.session.packages.arrow, arrowBatch.data, layout);
    }
  }

  async rows<T>(sql: string, fields: Layout["fields"]): Promise<T[]> {
    const batches: T[][] = [];
    for await (const batch of this.batches(sql, { fields, scalar: false })) batches.push(batch as T[]);
    return batches.flat();
  }

  /** Computes a statement and keeps its rows on the executors. The caller must `forget` the id that it gives. */
  async checkpoint(sql: string, { eager }: { eager: boolean }): Promise<string> {
    const checkpointCommand = { relation: this.relation(sql), local: true, eager };
    const { checkpointCommandResult } = await this.session.command({ checkpointCommand }, this.run.signal);
    return checkpointCommandResult?.relation.relationId as string;
  }

  /** A table of the statement's rows, computed once, that lasts until the action ends. */
  async hold(sql: string): Promise<string> {
    const relationId = await this.checkpoint(sql, { eager: false });
    this.#held.push(relationId);
    return this.table({ cachedRemoteRelation: { relationId } });
  }

  /** Throws the most specific diagnosis of an error that stopped the action. */
  async fail(error: unknown): Promise<never> {
    for (const diagnose of this.diagnoses) await diagnose(error);
    throw error;
  }

  async end(): Promise<void> {
    for (const relationId of this.#held.splice(0)) forget(this.session, relationId);
  }
}

/** Frees a checkpoint in the background. If that fails, the end of the session frees it. */
export function forget(session: Session, relationId: string): void {
  session.command({ removeCachedRemoteRelationCommand: { relation: { relationId } } }).catch(() => {});
}
