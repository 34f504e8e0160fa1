import { RowcastError } from "../../errors/error.js";
import type { CacheNode, LimitNode, Plan, RepartitionNode } from "../../plan/nodes.js";
import { isSorted } from "../../plan/traits.js";
import { inputsOf, postOrder } from "../../plan/traverse.js";
import { LONG, MAX_INT } from "../../schema/data-type.js";
import type { Snapshot } from "../sql/builder.js";
import { type Host, lower, type SharedNode, type Takeover } from "../sql/lower.js";
import { ASCENDING, type Relation } from "../sql/relation.js";
import { limit } from "../sql/steps/rows.js";
import { type Executors, lowerClosures } from "./closure/lower.js";
import { forget, type Query } from "./query.js";
import { userRelation } from "./read/catalog.js";
import { type External, lowerExternal } from "./read/external.js";
import { lowerScan } from "./read/scan.js";
import { uploadRows } from "./upload.js";

/** Spark's optimiser recurses over a whole plan, so a long one is cut after this many statements. */
const MAX_CHAINED = 6;

type Cached = Omit<Snapshot, "sql"> & { readonly relationId: string };

/** What a lowering needs of its engine. */
export interface Cluster extends Executors {
  readonly cached: WeakMap<object, Cached>;
}

/** A `batch` runs at once. A `stream` cannot be cut, and `explain` runs nothing that it can avoid. */
export type Purpose = "batch" | "stream" | "explain";

const collected = new FinalizationRegistry<() => void>((release) => release());

/** For each node, the most rows that will be read of it. Sources may be endless, and so may a closure's results. */
function demands(root: Plan): Map<Plan, number> {
  const wanted = new Map<Plan, number>([[root, Number.POSITIVE_INFINITY]]);
  for (const node of postOrder(root, inputsOf).reverse()) {
    const own = wanted.get(node) as number;
    const passed =
      node.kind === "limit" ? node.offset + Math.min(node.count, own) : node.kind === "project" ? own : Infinity;
    for (const input of inputsOf(node)) wanted.set(input, Math.max(wanted.get(input) ?? 0, passed));
  }
  return wanted;
}

function lowerCache(query: Query, { cached }: Cluster, { token, input }: CacheNode): Takeover {
  const { builder, session } = query;
  const read = ({ relationId, width, order }: Cached): Relation =>
    builder.source(`SELECT * FROM ${query.table({ cachedRemoteRelation: { relationId } })}`, width, order);
  const known = cached.get(token);
  if (known) return { build: () => read(known) };
  async function build([relation]: readonly Relation[]): Promise<Relation> {
    const { sql, width, order } = builder.snapshot(relation);
    const entry = { relationId: await query.checkpoint(sql, { eager: true }), width, order };
    cached.set(token, entry);
    collected.register(token, forget.bind(undefined, session, entry.relationId));
    return read(entry);
  }
  return { inputs: [input], build };
}

function repartition({ builder }: Query, { partitions, columns, fields }: RepartitionNode, input: Relation): Relation {
  const plain = builder.plain(input);
  const layer = builder.layer(plain);
  const keys = fields.flatMap(({ name, type }, i) =>
    columns.includes(name) ? [layer.groupKey(plain.values[i].sql, type)] : [],
  );
  const keyed = layer.build();
  const hint = `REPARTITION(${[...(partitions === undefined ? [] : [partitions]), ...keys].join(", ")})`;
  if (partitions === undefined && keys.length === 0) return plain;
  return { ...keyed, from: `(SELECT /*+ ${hint} */ * FROM ${keyed.from}) AS t`, selects: keyed.selects + 1 };
}

/** Spark counts rows in a LIMIT with an INT. A greater limit is usually meant as none. */
function withinInt(node: LimitNode): LimitNode {
  if (node.offset + node.count <= MAX_INT || (node.count === Infinity && node.offset <= MAX_INT)) return node;
  if (node.offset <= MAX_INT && node.count >= Number.MAX_SAFE_INTEGER) return { ...node, count: Infinity };
  throw new RowcastError("UNSUPPORTED", `On Spark, offset and limit together can be at most ${MAX_INT}.`);
}

/** Turns a plan into SQL, sending the rows and closures that it needs. */
export function lowerPlan(query: Query, cluster: Cluster, root: Plan, purpose: Purpose): Promise<Relation> {
  const { builder, session, run } = query;
  const wanted = demands(root);
  let chained = 0;

  function takeOver(node: Plan): Takeover | undefined {
    const most = wanted.get(node) as number;
    const source = (sql: string): Relation => builder.source(sql, node.fields.length);
    switch (node.kind) {
      case "local":
      case "imported":
        return {
          async build() {
            const table = query.table(await uploadRows(session, node, most, run.signal, run.action));
            if (!isSorted(node)) return source(`SELECT * FROM ${table}`);
            // Rows that another engine sorted arrive in order.
            const order = { keys: [ASCENDING], unique: true, sorted: false };
            return builder.source(`SELECT *, ${builder.dialect.rowId} FROM ${table}`, node.fields.length, order);
          },
        };
      case "range":
        return { build: () => source(`SELECT id FROM range(${Math.min(node.count, most)})`) };
      case "scan":
        return { build: async () => source(await lowerScan(query, node, purpose === "explain")) };
      case "external":
        return {
          inputs: node.inputs,
          async build(inputs) {
            const external = node.inputs ? { relation: userRelation(query, node, inputs), check: true } : node.payload;
            return source(await lowerExternal(query, node, external as External));
          },
        };
      case "closure":
        return lowerClosures(query, cluster, node, most);
      case "cache":
        if (purpose === "batch" || cluster.cached.has(node.token)) return lowerCache(query, cluster, node);
        return { inputs: [node.input], build: ([input]) => input };
      case "repartition":
        return { inputs: [node.input], build: ([input]) => repartition(query, node, input) };
      case "limit":
        return { inputs: [node.input], build: ([input]) => limit(builder, withinInt(node), input) };
      default:
        node satisfies SharedNode;
        return undefined;
    }
  }

  const store: Host["store"] = async ({ sql }, now) => {
    if (now && purpose === "batch") {
      const held = `SELECT * FROM ${await query.hold(sql)}`;
      await query.rows(`SELECT count(*) FROM (${held})`, [{ name: "count", type: LONG }]);
      return held;
    }
    const cuts = purpose !== "stream" && ++chained % MAX_CHAINED === 0;
    return `SELECT * FROM ${cuts ? await query.hold(sql) : query.table(query.relation(sql))}`;
  };
  return lower(root, { builder, takeOver, store });
}
