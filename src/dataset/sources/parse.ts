import type { ParseCsvFunction, ParseJsonFunction } from "../../../types/dataset/formats.js";
import type { CsvReadOptions, Reject } from "../../../types/options.js";
import { csv } from "../../formats/csv/format.js";
import { csvParser } from "../../formats/csv/memory.js";
import type { Format, TextParser } from "../../formats/format.js";
import { json } from "../../formats/json/format.js";
import { jsonParser } from "../../formats/json/memory.js";
import { type BadRow, rejectOf } from "../../formats/rows/fault.js";
import { MemoryText } from "../../formats/text/memory.js";
import { validationOf } from "../../formats/validated/schema.js";
import { invalidArgument } from "../../plan/arguments.js";
import type { Field, Row } from "../../schema/data-type.js";
import { fieldsOf } from "../../schema/declare.js";
import { memoryBackend } from "../backends.js";
import { isStandardSchema } from "../closures/standard-schema.js";
import { datasetOf } from "../dataset.js";
import type { Draft } from "../planning/draft.js";
import { bytesOf, readOptions } from "./inputs.js";
import { fromRows, sourceDraft } from "./rows.js";

function parsing(step: string, { readOptions: allowed }: Format, parser: TextParser): unknown {
  return (input: unknown, schema?: unknown, given?: CsvReadOptions): unknown => {
    const content = typeof input === "string" ? input : bytesOf(input);
    if (content === undefined) throw invalidArgument(`The first argument of ${step}`, "text or bytes", input);
    const { fileColumn: _, ...rules } = allowed;
    const options = readOptions(given, { ...rules, rejects: "function" }, step);
    const callback = options.rejects as ((reject: Reject) => void) | undefined;
    const reject =
      callback &&
      ((rows: readonly BadRow[]): void => {
        for (const row of rows) callback(rejectOf(row));
      });
    const text = new MemoryText(content, options.encoding);

    if (isStandardSchema(schema)) {
      const { output, ...validation } = validationOf(schema, step);
      const rows = once(() => parser.rows(text, { ...validation, declared: true, options, reject }));
      if (!output) return datasetOf(fromRows(memoryBackend, rows, undefined));
      const intake = { origin: step, declared: true };
      return datasetOf(sourceDraft(memoryBackend, { kind: "local", fields: output, scalar: false, rows, intake }));
    }
    const draft = (fields: readonly Field[], declared: boolean): Draft => {
      const rows = once(() => parser.rows(text, { fields, declared, options, reject }));
      return sourceDraft(memoryBackend, { kind: "local", fields, scalar: false, rows });
    };
    if (schema !== undefined) return datasetOf(draft(fieldsOf(schema), true));
    return datasetOf({ ...draft(parser.describe(text, options), false), declare: ({ fields }) => draft(fields, true) });
  };
}

/** The first action parses the text, and later ones use its rows. */
function once(parse: () => Row[]): Iterable<Row> {
  let rows: Row[] | undefined;
  return {
    [Symbol.iterator](): Iterator<Row> {
      rows ??= parse();
      return rows.values();
    },
  };
}

/**
 * Parses CSV that is in memory, by the rules of `read.csv`. It needs no native module, so it works in a browser.
 *
 * @example
 * parseCsv("sku;qty\nnut;2\n", schema({ sku: t.string, qty: t.int })).toArray();
 */
export const parseCsv = /* @__PURE__ */ parsing("parseCsv", csv, csvParser) as ParseCsvFunction;

/**
 * Parses JSON Lines or one JSON array that is in memory, by the rules of `read.json`. It works in a browser.
 *
 * @example
 * parseJson('[{ "sku": "nut", "qty": 2 }]', schema({ sku: t.string, qty: t.int })).toArray();
 */
export const parseJson = /* @__PURE__ */ parsing("parseJson", json, jsonParser) as ParseJsonFunction;
