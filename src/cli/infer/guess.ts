import { csvRows, csvTable } from "../../formats/csv/file.js";
import { jsonShape } from "../../formats/json/file.js";
import { Fault } from "../../formats/rows/fault.js";
import { Conventions } from "../../formats/spellings/conventions.js";
import { NULL_WORD, scalarReader, type TextReader } from "../../formats/spellings/scalars.js";
import {
  BIGINT,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  type Field,
  INT,
  LONG,
  type Row,
  STRING,
  TIMESTAMP,
  withNullable,
} from "../../schema/data-type.js";
import type { Input } from "../input.js";

/** Text that reads as a number but is a code: `00420`, a telephone number, `12E45`, or more digits than a double has. */
const CODE = /^\s*(?:-?0\d|\+\d{7}|\d+e\d+\s*$)/i;
const LONG_WHOLE = /^\s*[+-]?\d{16,}\s*$/;

/** In order of preference, each with the text that it must not be guessed from although it could read it. */
const CANDIDATES: readonly (readonly [DataType, RegExp])[] = [
  [BOOLEAN, /^(?!\s*(?:true|false)\s*$)/i],
  ...[INT, LONG, BIGINT].map((type) => [type, new RegExp(`${CODE.source}|[.,]0{1,2}\\s*$|\\de`, "i")] as const),
  [DOUBLE, new RegExp(`${CODE.source}|${LONG_WHOLE.source}`, "i")],
  [DATE, /:|^[\d\s]*$/],
  [TIMESTAMP, /^[\d\s]*$/],
];

class ColumnGuess {
  private nullable = false;
  private filled = false;
  private blank = false;
  /** The first word such as `NA`. It makes the column text, but the other values still show what it could be. */
  private missing: string | undefined;
  private candidates: { type: DataType; never: RegExp; read: TextReader }[];

  constructor(conventions: Conventions) {
    this.candidates = CANDIDATES.map(([type, never]) => ({ type, never, read: scalarReader(type, conventions) }));
  }

  add(text: string | null): void {
    if (text === null) this.nullable = true;
    else if (text.trim() === "") this.blank = true;
    else if (NULL_WORD.test(text.trim()) && !/^\s*nan\s*$/i.test(text)) this.missing ??= text.trim();
    else {
      this.filled = true;
      this.candidates = this.candidates.filter(({ never, read }) => {
        if (never.test(text)) return false;
        const value = read(text);
        // The verifying read sees the whole file, and may resolve an ambiguous value.
        return !(value instanceof Fault) || value.code === "AMBIGUOUS_INPUT";
      });
    }
  }

  type(): DataType {
    if (this.missing !== undefined) return withNullable(STRING, this.nullable);
    const type = this.filled ? this.candidates.at(0)?.type : undefined;
    return withNullable(type ?? STRING, this.nullable || (type ? this.blank : !this.filled));
  }

  /** A word such as `NA`, if it is the only reason that the column is text. */
  nullWord(): string | undefined {
    return this.filled && this.candidates.length > 0 ? this.missing : undefined;
  }
}

export async function guessCsv({ backend, source }: Input, notes: string[]): Promise<Field[]> {
  const { files, options } = source;
  const fields = await backend.describe(source, {});
  const reading = { fields, declared: false, options };
  const guesses = fields.map(() => new ColumnGuess(new Conventions({ ...options, delimiter: ";" }, "alone")));
  for (const file of files) {
    const table = await csvTable(file, reading);
    if (!table) continue;
    const isEmpty = (row: Row): boolean => fields.length > 1 && fields.every(({ name }) => row[name] === null);
    for await (const rows of csvRows(table, reading))
      for (const row of rows)
        if (!isEmpty(row)) for (const [i, { name }] of fields.entries()) guesses[i].add(row[name] as string | null);
  }
  const guessed = fields.map(({ name }, i) => ({ name, type: guesses[i].type() }));
  for (const [i, { name }] of fields.entries()) {
    const word = JSON.stringify(guesses[i].nullWord());
    if (word)
      notes.push(
        `${JSON.stringify(name)} is text because of ${word}. If that stands for null, pass --null-value ${word}.`,
      );
  }
  return guessed;
}

export async function guessJson({ source }: Input): Promise<Field[]> {
  const shape = await jsonShape(source.files, source.options);
  return shape.fields(({ kinds, iso }) => {
    if (kinds.size !== 1 || !kinds.has("string")) return STRING;
    return iso.date ? DATE : iso.timestamp ? TIMESTAMP : STRING;
  });
}

/** The stored types. A column is non-null if no row has a null in it. */
export async function guessStored({ backend, source }: Input): Promise<Field[]> {
  const fields = await backend.describe(source, {});
  let unseen = fields;
  let empty = true;
  for await (const rows of backend.batches({ kind: "scan", source, fields, scalar: false, declared: false }, {})) {
    empty &&= rows.length === 0;
    unseen = unseen.filter(({ name }) => (rows as Row[]).every((row) => row[name] !== null));
    if (unseen.length === 0) break;
  }
  return fields.map((field) => ({ ...field, type: withNullable(field.type, empty || !unseen.includes(field)) }));
}
