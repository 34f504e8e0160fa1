import { RowcastError } from "../../errors/error.js";
import { encodeBatches } from "../../formats/arrow/encode.js";
import type { ImportedNode, LocalNode } from "../../plan/nodes.js";
import { BOOLEAN, type Field, type Layout, type Row } from "../../schema/data-type.js";
import { fastAdmitter } from "../generated-check.js";
import { type Relation, unionAll } from "./connect/messages.js";
import type { Session } from "./connect/session.js";
import { schemaSql } from "./syntax.js";

const BATCH_ROWS = 10_000;
/** Smaller data travels inside the query. */
const INLINE_BYTES = 1 << 20;
const CHUNK_BYTES = 16 << 20;
/** Spark's driver holds all uploaded rows, and refuses more than this. */
const MAX_BYTES = 3 * 2 ** 30;

function* localBatches(node: LocalNode, most: number): Generator<unknown[]> {
  const admit = node.intake && fastAdmitter(node, node.intake);
  let batch: unknown[] = [];
  let index = 0;
  for (const row of node.rows) {
    batch.push(admit ? admit(row, index) : row);
    if (++index >= most) break;
    if (batch.length < BATCH_ROWS) continue;
    yield batch;
    batch = [];
  }
  yield batch;
}

/** The columns as Spark gets them: named by position, and at least one. */
function wireFields({ fields }: Layout): Field[] {
  return fields.length === 0 ? [{ name: "f0", type: BOOLEAN }] : fields.map(({ type }, i) => ({ name: `f${i}`, type }));
}

function* encoded(session: Session, layout: Layout, rows: readonly unknown[]): Generator<Uint8Array> {
  const columns = layout.fields.map(({ name }) => rows.map((row) => (layout.scalar ? row : (row as Row)[name])));
  if (columns.length === 0) columns.push(rows.map(() => true));
  const bytes = encodeBatches(session.packages.arrow, wireFields(layout), [columns]);
  if (bytes.length <= CHUNK_BYTES || rows.length === 1) return yield bytes;
  const size = Math.ceil(rows.length / Math.ceil((2 * bytes.length) / CHUNK_BYTES));
  for (let start = 0; start < rows.length; start += size)
    yield* encoded(session, layout, rows.slice(start, start + size));
}

interface Upload {
  add(chunk: Uint8Array): Promise<unknown>;
  finish(): Promise<Relation>;
}

function chunkedUpload(session: Session, schema: string): Upload {
  const store = (bytes: Uint8Array): Promise<string> => session.upload(bytes, (hash) => `cache/${hash}`);
  const dataHashes: string[] = [];
  return {
    add: async (chunk) => dataHashes.push(await store(chunk)),
    finish: async () => ({ chunkedCachedLocalRelation: { dataHashes, schemaHash: await store(Buffer.from(schema)) } }),
  };
}

/** Spark 4.0 has no relation of several chunks. */
function unionUpload(session: Session, schema: string): Upload {
  const relations: Relation[] = [];
  return {
    add: async (chunk) => relations.push(await session.uploadRelation(chunk, schema)),
    finish: async () => unionAll(relations),
  };
}

/** Sends rows of this process or of another engine to Spark, stopping once `most` have been read. */
export async function uploadRows(
  session: Session,
  node: LocalNode | ImportedNode,
  most: number,
  signal: AbortSignal | undefined,
  action?: object,
): Promise<Relation> {
  const schema = schemaSql(wireFields(node));
  const upload = session.isAtLeast(4, 1) ? chunkedUpload(session, schema) : unionUpload(session, schema);
  let waiting: Uint8Array | undefined;
  let [rows, bytes] = [0, 0];
  for await (const batch of node.kind === "local" ? localBatches(node, most) : node.batches(signal, action)) {
    for (const chunk of batch.length > 0 ? encoded(session, node, batch) : []) {
      signal?.throwIfAborted();
      bytes += chunk.length;
      if (bytes > MAX_BYTES) {
        const fix = "Write them where the cluster can read them, and use spark.read.";
        throw new RowcastError("LIMIT_EXCEEDED", `At most 3 GB of rows can be sent to Spark. ${fix}`);
      }
      if (waiting) await upload.add(waiting);
      waiting = chunk;
    }
    rows += batch.length;
    if (rows >= most) break;
  }
  if (!waiting) return { localRelation: { schema } };
  if (waiting.length === bytes && bytes <= INLINE_BYTES) return { localRelation: { data: waiting, schema } };
  await upload.add(waiting);
  return upload.finish();
}
