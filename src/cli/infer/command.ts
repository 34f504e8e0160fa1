import { basename } from "node:path";
import { RowcastError } from "../../errors/error.js";
import { withPartitions } from "../../formats/rows/partitions.js";
import type { FileFormat } from "../../plan/nodes.js";
import {
  type DataType,
  DOUBLE,
  type Field,
  isIntegral,
  STRING,
  structType,
  withNullable,
} from "../../schema/data-type.js";
import { type Command, withFlagNames } from "../arguments.js";
import { countRows, type Input, type Terminal } from "../input.js";
import { declaration } from "./declaration.js";
import { guessCsv, guessJson, guessStored } from "./guess.js";

const GUESSES: Readonly<Record<FileFormat, (input: Input, notes: string[]) => Promise<Field[]>>> = {
  csv: guessCsv,
  json: guessJson,
  parquet: guessStored,
  xlsx: guessStored,
};

/** Infers the types from every row, then verifies them by reading the files with that schema. */
export async function infer(input: Input, command: Command, terminal: Terminal): Promise<number> {
  const { backend, source } = input;
  const notes: string[] = [];
  let fields: readonly Field[] = withPartitions(await GUESSES[source.format](input, notes), source.files, true);
  for (;;) {
    if (fields.length === 0) throw new RowcastError("INVALID_FILE", `${source.paths.join(", ")} has no columns.`);
    try {
      await countRows(backend, source, fields);
      break;
    } catch (error) {
      const { code, column, message } = error as RowcastError;
      const failed = fields.find(({ name }) => name === column);
      if (failed && code === "MISSING_COLUMN") {
        notes.push(`${JSON.stringify(column)} is left out: ${(error as RowcastError).file} lacks it.`);
        fields = fields.filter((field) => field !== failed);
        continue;
      }
      // `45.125` is guessed whole, since it may mean 45125, until the file shows otherwise.
      if (failed && isIntegral(failed.type) && /[.,]\d{3}/.test(String((error as RowcastError).value))) {
        const type = withNullable(DOUBLE, failed.type.nullable);
        fields = fields.map((field) => (field === failed ? { ...field, type } : field));
        continue;
      }
      const widened = column === undefined ? undefined : widenedAt(structType(fields), column);
      if (widened && !widened.type) {
        const reason = `has no column that a schema can declare: no one type holds the values of ${JSON.stringify(column)}`;
        throw new RowcastError("INVALID_FILE", `${(error as RowcastError).file} ${reason}. Read it without a schema.`);
      }
      if (widened?.type?.kind !== "struct") throw error;
      const why = message.slice(message.indexOf('": ') + 3).replace(/ To set bad rows.*/, "");
      notes.push(`${JSON.stringify(column)} is ${widened.dropped ? "left out" : "text"}: ${withFlagNames(why)}`);
      fields = widened.type.fields;
    }
  }
  terminal.out(declaration(nameFor(command.paths[0]), fields, notes, source));
  return 0;
}

interface Widened {
  readonly type: DataType | undefined;
  readonly dropped: boolean;
}

/** The type with text at the path that failed. Where text itself failed, as on mixed JSON, the field is left out. */
function widenedAt(type: DataType, path: string): Widened | undefined {
  if (path === "")
    return type.kind === "string"
      ? { type: undefined, dropped: true }
      : { type: withNullable(STRING, type.nullable), dropped: false };
  if (type.kind === "array") {
    const inner = widenedAt(type.element, path.replace(/^\[\d*\]\.?/, ""));
    return inner && { ...inner, type: inner.type && { ...type, element: inner.type } };
  }
  if (type.kind !== "struct") return undefined;
  const field =
    type.fields.find(({ name }) => name === path) ??
    type.fields.find(({ name }) => path.startsWith(`${name}.`) || path.startsWith(`${name}[`));
  const inner = field && widenedAt(field.type, path.slice(field.name.length).replace(/^\./, ""));
  if (!inner) return undefined;
  const fields = type.fields.flatMap((other) =>
    other !== field ? other : inner.type ? { ...field, type: inner.type } : [],
  );
  return { ...inner, type: fields.length > 0 ? { ...type, fields } : undefined };
}

/** `monthly-orders.csv` gives `MonthlyOrders`. */
function nameFor(path: string): string {
  const words =
    basename(path)
      .split(".")[0]
      .match(/[a-z\d]+/gi) ?? [];
  const name = words.map((word) => word[0].toUpperCase() + word.slice(1)).join("");
  return /^[A-Z]/.test(name) && !(name in globalThis) ? name : "Row";
}
