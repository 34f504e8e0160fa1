import { warn } from "../../../errors/warning.js";
import { jsonLines } from "../../json-row.js";
import { lateLayout, type RemoteStream } from "../../streams.js";
import type { Query } from "../query.js";
import { identifier } from "../syntax.js";
import { Bookmark, lastBatch, readLog } from "./checkpoint-files.js";
import { sparkSource } from "./connectors.js";
import type { Host } from "./host.js";
import { appendLocal } from "./local-file.js";
import { goodRows } from "./source.js";
import { deduplicated, withSteps } from "./steps.js";

const WATERMARK = /"batchWatermarkMs":(\d+)/;
/** How many batches without late rows may pass before that is recorded. A restart examines the unrecorded ones. */
const BOOKMARK_EVERY = 10;

/**
 * Fills the `late` file. Spark drops late rows inside its dedupe and reports only their number, so a batch that had
 * some is read again, with the input and the watermark that Spark's offset log has for it.
 */
export class LateRows {
  readonly #bookmark: Bookmark<{ batch: number }>;
  #handled = -1;
  #recorded = -1;

  constructor(
    private readonly host: Host,
    private readonly query: () => Query,
    private readonly stream: RemoteStream,
    private readonly path: string,
  ) {
    this.#bookmark = new Bookmark(`${stream.checkpoint}/rowcast/late`);
  }

  /** Handles the batches that Spark completed while no client was polling it. */
  async open(): Promise<void> {
    const query = this.query();
    await appendLocal(this.path, "");
    const committed = await lastBatch(query, `${this.stream.checkpoint}/commits`);
    const stored = await this.#bookmark.read(query);
    this.#handled = this.#recorded = stored?.batch ?? committed;
    if (stored) await this.add(committed, true);
    else await this.#bookmark.write(query, { batch: committed });
  }

  /** Handles a completed batch, and any before it of which there was no report. */
  async add(batch: number, mayHaveLateRows: boolean): Promise<void> {
    const last = mayHaveLateRows ? batch : batch - 1;
    const examines = last > this.#handled;
    if (examines) await this.#examine(this.#handled + 1, last);
    this.#handled = Math.max(this.#handled, batch);
    if (examines || this.#handled - this.#recorded >= BOOKMARK_EVERY) await this.record();
  }

  async record(): Promise<void> {
    if (this.#recorded < this.#handled) await this.#bookmark.write(this.query(), { batch: this.#handled });
    this.#recorded = this.#handled;
  }

  async #examine(first: number, last: number): Promise<void> {
    const log = await readLog(this.query(), `${this.stream.checkpoint}/offsets`);
    const gone: number[] = [];
    for (let batch = first; batch <= last; batch++) {
      const [before, entry] = [log.get(batch - 1), log.get(batch)];
      if (entry === undefined || (before === undefined && batch > 0)) gone.push(batch);
      else
        await this.#copy(before, entry).catch((error) =>
          error.code === "FILE_NOT_FOUND" ? gone.push(batch) : Promise.reject(error),
        );
    }
    if (gone.length > 0)
      warn(
        `${this.path} lacks any late rows of batches ${gone[0]} to ${gone.at(-1)}: Spark no longer has their offsets, or their files have been moved.`,
      );
  }

  /** `before` and `entry` are from the offset log. A row is late under the watermark of the batch before its own. */
  async #copy(before: string | undefined, entry: string): Promise<void> {
    const { source, segments, checkpoint } = this.stream;
    const query = this.query();
    const [from, to] = [before, entry].map((text) => text?.slice(text.lastIndexOf("\n") + 1).replace(/^[^{]*/, ""));
    if (from === to) return;
    const connector = sparkSource(source);
    const replay = await connector.replay(query, source, `${checkpoint}/sources/0`, from, to as string);
    let relation = goodRows(query, source, await connector.records(query, source, { replay }));
    const watermark = `timestamp_millis(${WATERMARK.exec(before ?? "")?.[1] ?? 0})`;
    for (const { plan, operator } of segments) {
      if (!operator) break;
      relation = await withSteps(this.host, relation, plan, query.run);
      if (operator.kind !== "dedupe") continue;
      if (operator.watermark) {
        const isLate = `coalesce(${identifier(operator.watermark.column)} <= ${watermark}, false)`;
        const select = `SELECT ${plan.fields.map(({ name }) => identifier(name))} FROM ${query.table(relation)}`;
        for await (const rows of query.batches(`${select} WHERE ${isLate}`, plan))
          await appendLocal(this.path, jsonLines(rows, lateLayout(plan, operator)));
        relation = query.relation(`${select} WHERE NOT ${isLate}`);
      }
      relation = deduplicated(relation, plan.fields, { ...operator, within: false });
    }
  }
}
