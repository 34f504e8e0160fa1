import type { Dataset } from "../../../types/dataset/dataset.js";
import type { CsvTextOptions } from "../../../types/options.js";
import type { Run } from "../../engines/backend.js";
import { RowcastError } from "../../errors/error.js";
import { CSV_TEXT_OPTIONS } from "../../formats/csv/format.js";
import { csvHeader, csvLines, requireDelimiter } from "../../formats/csv/write.js";
import { checkedOptions, invalidArgument } from "../../plan/arguments.js";
import type { Field } from "../../schema/data-type.js";
import { ACTION_OPTIONS, abortedOr, chunksOf, watched } from "../actions/run.js";
import { type Chunk, merged } from "../execution/chunks.js";
import { type Draft, draftOf, isDataset } from "../planning/draft.js";
import { requirePortable } from "../planning/inference.js";
import { requireColumns } from "./writer.js";

/** Where columns are inferred, a stream reads this many rows before it sends the header. */
const HEADER_SAMPLE_ROWS = 1000;
/** The longest string in V8. */
const MAX_TEXT_LENGTH = 2 ** 29 - 24;

/**
 * The text that `write.csv` would put in a file. It works in a browser.
 *
 * @example
 * await toCsv(Dataset.from([{ sku: "nut", qty: 2 }])); // "sku,qty\nnut,2\n"
 */
export async function toCsv(dataset: Dataset<unknown>, options?: CsvTextOptions): Promise<string> {
  const checked = checkedArguments(dataset, options, "toCsv");
  return watched(checked, async (run) => {
    let text = "";
    for await (const piece of csvPieces(draftOf(dataset), checked, run, Number.POSITIVE_INFINITY)) {
      if (text.length + piece.length > MAX_TEXT_LENGTH)
        throw new RowcastError("TOO_MANY_ROWS", "The CSV is too long for one string. Use toCsvStream or write.csv.");
      text += piece;
    }
    return text;
  });
}

/**
 * The bytes that `write.csv` would put in a file, made as they are read. It works in a browser.
 *
 * @example
 * new Response(toCsvStream(Dataset.from([{ sku: "nut", qty: 2 }])), { headers: { "content-type": "text/csv" } });
 */
export function toCsvStream(dataset: Dataset<unknown>, options?: CsvTextOptions): ReadableStream<Uint8Array> {
  const checked = checkedArguments(dataset, options, "toCsvStream");
  const cancellation = new AbortController();
  const signal = AbortSignal.any([cancellation.signal, ...(checked.signal ? [checked.signal] : [])]);
  const run = { signal, report: checked.onProgress, action: {} };
  const draft = draftOf(dataset);
  const pieces = csvPieces(draft, checked, run, Math.max(HEADER_SAMPLE_ROWS, objectsInArrays(draft)));
  const encoder = new TextEncoder();
  const close = (): Promise<unknown> => pieces.return().catch(() => {});
  return new ReadableStream(
    {
      start(stream) {
        // An abort must also release a stream that nobody is reading.
        signal.addEventListener("abort", () => close().then(() => stream.error(abortedOr(undefined, signal))));
      },
      async pull(stream) {
        try {
          signal.throwIfAborted();
          const { done, value } = await pieces.next();
          signal.throwIfAborted();
          if (done) stream.close();
          else stream.enqueue(encoder.encode(value));
        } catch (error) {
          throw abortedOr(error, signal);
        } finally {
          if (signal.aborted) await close();
        }
      },
      async cancel(reason) {
        cancellation.abort(reason);
        await close();
      },
    },
    { highWaterMark: 0 },
  );
}

function checkedArguments(dataset: unknown, given: CsvTextOptions | undefined, call: string): CsvTextOptions {
  if (!isDataset(dataset) || !("collect" in dataset))
    throw invalidArgument(`The first argument of ${call}`, "a dataset", dataset);
  const options = checkedOptions(given, { ...ACTION_OPTIONS, ...CSV_TEXT_OPTIONS }, call);
  requireDelimiter(options);
  return options;
}

/** How many objects come from arrays with no closure on the way. They are in memory anyway, so all are sampled. */
function objectsInArrays({ objects, async, needs, inputs }: Draft): number {
  if (!objects || async || needs?.kind === "closure") return 0;
  const source = needs?.kind === "rows" ? needs.open() : undefined;
  return Array.isArray(source) ? source.length : inputs.reduce((sum, input) => sum + objectsInArrays(input), 0);
}

/** The CSV in pieces, none of them empty. */
async function* csvPieces(
  draft: Draft,
  options: CsvTextOptions,
  run: Run,
  sampleRows: number,
): AsyncGenerator<string, void> {
  const inferred = draft.objects || (draft.chunked && !draft.immediate);
  let header: readonly Field[] | undefined;
  for await (const chunk of withFirstMerged(chunksOf(draft, run), inferred ? sampleRows : 1)) {
    const { fields, rows } = chunk;
    requireColumns(fields);
    requirePortable(fields, "CSV");
    if (header) requireSameColumns(header, fields);
    const text = (header ? "" : csvHeader(fields, options)) + csvLines(rows, chunk, options);
    header ??= fields;
    if (text !== "") yield text;
  }
}

/** Merges the first chunks until they have `rows` rows, so that the layout fits all of those. */
async function* withFirstMerged(chunks: AsyncIterable<Chunk>, rows: number): AsyncGenerator<Chunk> {
  const held: Chunk[] = [];
  let count = 0;
  for await (const chunk of chunks) {
    held.push(chunk);
    count += chunk.rows.length;
    if (count >= rows) yield merged(held.splice(0), false);
  }
  if (held.length > 0) yield merged(held, false);
}

function requireSameColumns(header: readonly Field[], fields: readonly Field[]): void {
  const column = fields.find(({ name }, i) => name !== header[i]?.name)?.name;
  if (column === undefined) return;
  throw new RowcastError(
    "SCHEMA_MISMATCH",
    `Column "${column}" first appears after the header was sent. Pass the schema argument to the step that makes it, or use toCsv.`,
    { column },
  );
}
