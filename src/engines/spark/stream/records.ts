import { jsonRowDecoder } from "../../../formats/json/decoder.js";
import { Fault } from "../../../formats/rows/fault.js";
import type { Spellings } from "../../../formats/spellings/spark/read.js";
import type { Field } from "../../../schema/data-type.js";
import { BINARY_MESSAGE, badMessageError, badMessageLine, NULL_MESSAGE } from "../../bad-message.js";
import type { KafkaSource, Trigger } from "../../streams.js";
import { sparkDialect } from "../dialect.js";
import type { Query } from "../query.js";
import { converted, type Unchecked } from "../read/checked.js";
import { Nesting } from "../read/conversion.js";
import { jsonObject, TextSource } from "../read/from-text.js";
import { beyondSpark } from "../read/lines.js";
import { batchOptions, streamOptions } from "./kafka.js";

/** How a source is read. */
export interface ReadMode {
  /** Absent for a batch of what is there now. */
  readonly trigger?: Trigger;
  /** Each bad row must know its line, which may mean holding its file whole. */
  readonly located?: boolean;
  /** Kafka's options, or the files, for a batch that Spark has read before. */
  readonly replay?: { readonly options?: Record<string, string>; readonly paths?: readonly string[] };
}

export interface BadRecord {
  error(): Error;
  line(): string;
  /** The file in which to look for the row's line, if that is not known. */
  readonly lookIn?: string | undefined;
}

/** A source's rows. SQL only tells whether a row is valid. This process builds the error from the row's diagnostics. */
export interface Records extends Unchecked {
  /** SQL for the raw values that `explain` needs. */
  readonly diagnostics: readonly string[];
  explain(diagnostics: readonly (string | null)[]): BadRecord;
}

/** A SELECT of the fields as f0, f1, ..., and of `bad`: null, or the row's diagnostics as a JSON array. */
export function checkedRecords(records: Records): string {
  const diagnostics = `to_json(array(${records.diagnostics.map((item) => `CAST(${item} AS STRING)`)}))`;
  const fields = records.parts.map((_, i) => `f${i}`);
  const filled = records.blank ? ` WHERE ${sparkDialect.noPushdown(`ok OR NOT ${records.blank}`)}` : "";
  return `SELECT ${fields}, if(ok, NULL, ${diagnostics}) AS bad FROM (${converted(records)})${filled}`;
}

export function textSource(query: Query, spellings: Spellings): TextSource {
  return new TextSource(new Nesting(query.builder.renderer.sql), spellings, true);
}

/** Adds `parts` and `well_formed` to a SELECT whose `record` should be a JSON object. */
export function jsonObjects(source: TextSource, sql: string): string {
  const parsed = `SELECT *, ${source.parseJson("record")} AS json FROM (${sql})`;
  return `SELECT *, parts IS NOT NULL AS well_formed FROM (SELECT *, ${jsonObject("json")} AS parts FROM (${parsed}))`;
}

export function faultOf(result: unknown, record: string): Fault {
  return result instanceof Fault ? result : beyondSpark(record);
}

export function kafkaRecords(query: Query, source: KafkaSource, { trigger, replay }: ReadMode): Records {
  const options =
    trigger === undefined ? (replay?.options ?? batchOptions(source.address)) : streamOptions(source, trigger);
  const table = query.table({ read: { dataSource: { format: "kafka", options }, isStreaming: trigger !== undefined } });
  const text = textSource(query, {});
  const messages = `SELECT \`partition\` AS part, \`offset\` AS place, value IS NULL AS void, try_validate_utf8(CAST(value AS STRING)) AS record FROM ${table}`;
  const decode = jsonRowDecoder(source.fields);
  return {
    sql: jsonObjects(text, messages),
    parts: source.fields.map((field: Field) => text.member(field)),
    diagnostics: ["part", "place", "void", "record"],
    explain([partition, offset, isNull, message]) {
      const fault =
        message !== null ? faultOf(decode(message), message) : isNull === "true" ? NULL_MESSAGE : BINARY_MESSAGE;
      const bad = { topic: source.address.topic, partition: Number(partition), offset: Number(offset), fault, message };
      return { error: () => badMessageError(bad), line: () => badMessageLine(bad) };
    },
  };
}
