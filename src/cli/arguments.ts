import { parseArgs } from "node:util";
import type { CsvReadOptions } from "../../types/options.js";
import { suggestion } from "../errors/describe.js";
import { RowcastError } from "../errors/error.js";
import { FORMAT_NAMES } from "../formats/table.js";
import type { FileFormat } from "../plan/nodes.js";

export const HELP = `Usage: rowcast COMMAND FILE... [options]

Commands:
  infer FILE                 Print a schema declaration that reads the whole file
  show FILE                  Print the first rows as a table
  check FILE --schema DDL    List the rows that do not fit; exit with 1 if there are any

FILE holds CSV, JSON, JSON Lines, Parquet or a workbook. It is a file, a folder, a quoted glob, an s3:// address,
a pipe, or - for standard input.

Options:
  -s, --schema DDL           The columns, such as "id STRING NOT NULL, qty INT" (show, check)
  -n, --rows N               How many rows to show (default 20), or bad rows to list (default all)
      --no-truncate          Show long cells whole (show)
      --rejects FILE         Write the bad rows to FILE as JSON Lines (show, check)
      --format FORMAT        ${FORMAT_NAMES.join(", ")} (default: by the file's name, then its content)
      --time-zone ZONE       The zone of times that name none, such as Europe/Berlin (default UTC)
  -h, --help                 Print this help
  -v, --version              Print the version

CSV and JSON options, each overriding what is detected:
      --encoding NAME        Such as utf-16le or windows-1250
      --decimal MARK         . or ,
      --date-format PATTERN  Such as dd/MM/yyyy

CSV and workbook options:
      --delimiter TEXT       What stands between two cells; "tab" for a tab
      --no-header            The first line is data
      --null-value TEXT      The text that stands for null
      --skip N               The number of lines above the header
      --sheet NAME           The sheet of a workbook (default: the first)

Exit status: 0 for success, 1 for bad or missing data, 2 for a wrong call.`;

const FLAGS = {
  schema: { type: "string", short: "s" },
  rows: { type: "string", short: "n" },
  "no-truncate": { type: "boolean" },
  rejects: { type: "string" },
  format: { type: "string" },
  help: { type: "boolean", short: "h" },
  version: { type: "boolean", short: "v" },
  encoding: { type: "string" },
  decimal: { type: "string" },
  "date-format": { type: "string" },
  "time-zone": { type: "string" },
  delimiter: { type: "string" },
  "no-header": { type: "boolean" },
  "null-value": { type: "string" },
  skip: { type: "string" },
  sheet: { type: "string" },
} as const;

const NAMES = ["infer", "show", "check"] as const;
const NOT_FOR = { infer: ["schema", "rows", "no-truncate", "rejects"], show: [], check: ["no-truncate"] };

export interface Command {
  readonly name: (typeof NAMES)[number];
  readonly paths: readonly string[];
  readonly format: FileFormat | undefined;
  readonly schema: string | undefined;
  readonly rows: number | undefined;
  readonly truncate: boolean;
  /** Only those that were given. */
  readonly options: CsvReadOptions & { rejects?: string };
}

export function usageError(problem: string): RowcastError {
  return new RowcastError("INVALID_ARGUMENT", `${problem} See rowcast --help.`);
}

export function parseCommand(args: readonly string[]): Command | "help" | "version" {
  const { values, positionals } = parsed(args);
  const [word, ...paths] = positionals;
  if (values.help || word === "help") return "help";
  if (values.version) return "version";
  if (word === undefined) throw usageError("Give a command: infer, show or check.");
  const name = choice("command", word, NAMES);
  if (paths.length === 0) throw usageError(`Give the file to ${name}.`);
  const stray = NOT_FOR[name].find((flag) => flag in values);
  if (stray) throw usageError(`--${stray} does not go with ${name}.`);
  if (name === "check" && values.schema === undefined)
    throw usageError('Give the schema to check against, as in --schema "id STRING NOT NULL, qty INT".');
  const options = {
    header: values["no-header"] ? false : undefined,
    delimiter: values.delimiter?.replace(/^(?:tab|\\t)$/, "\t"),
    encoding: values.encoding,
    decimal: values.decimal,
    dateFormat: values["date-format"],
    timeZone: values["time-zone"],
    nullValue: values["null-value"],
    skip: count("--skip", values.skip),
    sheet: values.sheet,
    rejects: values.rejects,
  };
  return {
    name,
    paths,
    format: values.format === undefined ? undefined : choice("format", values.format, FORMAT_NAMES),
    schema: values.schema,
    rows: count("--rows", values.rows),
    truncate: !values["no-truncate"],
    options: Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)),
  };
}

function parsed(
  args: readonly string[],
): ReturnType<typeof parseArgs<{ options: typeof FLAGS; allowPositionals: true }>> {
  try {
    return parseArgs({ args: [...args], options: FLAGS, allowPositionals: true });
  } catch (error) {
    const { message } = error as Error;
    const unknown = /^Unknown option '(.*?)'/.exec(message)?.[1];
    const known = Object.keys(FLAGS).map((flag) => `--${flag}`);
    throw usageError(
      unknown ? `There is no option ${unknown}.${suggestion(unknown, known)}` : message.replace(/\.?$/, "."),
    );
  }
}

function choice<Word extends string>(noun: string, word: string, words: readonly Word[]): Word {
  if (words.includes(word as Word)) return word as Word;
  throw usageError(`There is no ${noun} "${word}".${suggestion(word, words)} Use one of ${words.join(", ")}.`);
}

function count(flag: string, text: string | undefined): number | undefined {
  if (text !== undefined && !/^\d{1,15}$/.test(text)) throw usageError(`${flag} takes a whole number, not "${text}".`);
  return text === undefined ? undefined : Number(text);
}

/** A message of the library, with its options named as flags. */
export function withFlagNames(message: string): string {
  const flag = (name: string): string => `--${name.replace(/[A-Z]/, (upper) => `-${upper.toLowerCase()}`)}`;
  const option = "(?:encoding|decimal|dateFormat|timeZone|delimiter|nullValue|skip|header|rejects)";
  return message
    .replace(new RegExp(`\\b[Tt]he (${option}(?:(?:, | or )${option})*) option\\b`, "g"), (_, names: string) =>
      names.replace(new RegExp(option, "g"), (name) => flag(name === "header" ? "noHeader" : name)),
    )
    .replace("pass header: false", "pass --no-header")
    .replace("Declare it .nullable() to allow that", "Leave out NOT NULL to allow that");
}
