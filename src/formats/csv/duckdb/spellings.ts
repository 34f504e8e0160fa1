// How DuckDB should read each column of a CSV file, as the options say or as inferred from its first rows.

import { isTemporal } from "../../../schema/common-type.js";
import { type DataType, isIntegral, isNumeric, type Row } from "../../../schema/data-type.js";
import type { Fault } from "../../rows/fault.js";
import type { Reading } from "../../rows/reading.js";
import { Conventions, resolution } from "../../spellings/conventions.js";
import { zoneOf } from "../../spellings/dates.js";
import { readsIsoDates, strptimeForms, UNAMBIGUOUS_DAYS } from "../../spellings/duckdb/dates.js";
import type { NativeSpelling } from "../../spellings/duckdb/read.js";
import { CURRENCY } from "../../spellings/numbers.js";
import { YEAR_LAST } from "../../spellings/patterns.js";
import { recordDecoder } from "../rows.js";
import type { CsvRecord } from "../split.js";
import type { CsvTable } from "../table.js";

const STARTS_YEAR_LAST = /* @__PURE__ */ new RegExp(`^${YEAR_LAST}`);
const STARTS_ISO = /^(?:$|\d{4}-\d\d-\d\d(?:$|[T ]\d\d:\d\d(?!.*M$)))/;
const AFFIXED = /* @__PURE__ */ new RegExp(
  String.raw`^-?(?:((?:${CURRENCY.source})[ \u00a0]?)\d[\d.,' ]*|\d(?:[\d.,' \u00a0\u202f]*\d)?([ \u00a0]?(?:${CURRENCY.source})))$`,
  "u",
);
/** A separator of thousands that is never a decimal mark. */
const SPACE_SEPARATOR = /\d([' \u00a0\u202f])\d/;

/** The number and date formats that are inferred from a sample of records. */
export class SampledSpellings {
  private readonly conventions: Conventions;
  private readonly decodeOne: (record: CsvRecord) => Row | Fault | undefined;
  private readonly records: readonly CsvRecord[];

  constructor(
    private readonly table: CsvTable,
    private readonly reading: Reading,
  ) {
    this.conventions = new Conventions({ ...reading.options, delimiter: table.delimiter }, "unread");
    this.decodeOne = recordDecoder(table, reading, this.conventions);
    this.records = table.records.filter(({ cells, fault }) => !fault && cells.length === table.width);
    for (const record of this.records) this.decodeOne(record);
  }

  private get mark(): string {
    const { decimal } = this.reading.options;
    return decimal ? { ".": "point", ",": "comma" }[decimal] : resolution(this.conventions.columns, "mark");
  }

  private get order(): string {
    return resolution(this.conventions.columns, "order");
  }

  /** The cells that hold dates such as `01.05.2024`, if nothing has shown yet whether the day comes first. */
  unsettledDates(): number[] {
    const { fields, options } = this.reading;
    if (options.dateFormat !== undefined || this.order !== "unknown") return [];
    return this.table.positions.flatMap((position, i) =>
      position !== undefined && isTemporal(fields[i].type) && STARTS_YEAR_LAST.test(this.first(position))
        ? position
        : [],
    );
  }

  /** Adds a value from later in the file to the sample. */
  add(position: number, cell: string): void {
    const cells = Array.from({ length: this.table.width }, (_, i) => (i === position ? cell : null));
    this.decodeOne({ line: 0, text: cell, cells });
  }

  /** Undefined if the column is left to the JavaScript reader. */
  of(type: DataType, position: number): NativeSpelling | undefined {
    if (this.mark === "mixed") return undefined;
    if (isTemporal(type)) return this.dates(type, this.first(position));
    const cells = this.table.records.flatMap(({ cells }) => cells[position] || []);
    if (type.kind === "boolean") return { words: !cells.every((cell) => /^(?:true|false|1|0)$/i.test(cell)) };
    return isNumeric(type) ? this.numbers(type, cells) : {};
  }

  private numbers(type: DataType, cells: readonly string[]): NativeSpelling {
    const { delimiter } = this.table;
    const mark = this.mark === "comma" ? "," : ".";
    const unknown = this.mark === "unknown";
    const priced = cells.filter((cell) => CURRENCY.test(cell));
    const oneCurrency = new Set(priced.map((cell) => CURRENCY.exec(cell)?.[0])).size === 1;
    const [, prefix = "", suffix = ""] = (oneCurrency && AFFIXED.exec(priced[0])) || [];
    const space = cells.map((cell) => SPACE_SEPARATOR.exec(cell)?.[1]).find(Boolean);
    const isFormatted = mark === "," || prefix || suffix || space || cells.some((cell) => cell.includes(","));
    // If the decimal mark is unknown, only whole numbers are unambiguous.
    if (!isFormatted || (unknown && !isIntegral(type))) return { ambiguousPoint: unknown && delimiter === ";" };
    const other = unknown && delimiter !== "," ? undefined : { ".": ",", ",": "." }[mark];
    return { number: { mark, separator: space ?? other, prefix, suffix } };
  }

  private dates(type: DataType, example: string): NativeSpelling | undefined {
    const { options } = this.reading;
    const { dateFormat } = options;
    const zone = zoneOf(options);
    if (STARTS_ISO.test(example) && readsIsoDates(dateFormat)) return { zone };
    const separator = STARTS_YEAR_LAST.exec(example)?.[2];
    const ordered = ({ dayFirst: "d_M_yyyy", monthFirst: "M_d_yyyy" } as Record<string, string | undefined>)[
      this.order
    ];
    const detected = separator && ordered ? [ordered.replaceAll("_", separator)] : UNAMBIGUOUS_DAYS;
    const patterns = dateFormat === undefined ? detected : [dateFormat];
    const dates = patterns.map((pattern) => strptimeForms(pattern, type, example)).find(Boolean);
    return dates && { zone, dates };
  }

  /** Decodes the few records that DuckDB could not. Undefined if they contradict the sample, or need a larger one. */
  decode(records: readonly CsvRecord[]): (Row | Fault | undefined)[] | undefined {
    const { conventions, mark, order } = this;
    for (const record of records) this.decodeOne(record);
    // With no evidence either way, DuckDB has read points as decimal marks.
    const sameMark = this.mark === mark || (mark === "unknown" && this.mark === "point");
    if (!sameMark || this.order !== order || conventions.columns.some(({ seen }) => seen.serial)) return undefined;
    conventions.pending.clear();
    conventions.stage = mark === "unknown" ? "sampled" : "scanned";
    const results = records.map(this.decodeOne);
    return conventions.pending.size > 0 ? undefined : results;
  }

  private first(position: number): string {
    return this.records.find(({ cells }) => cells[position])?.cells[position] ?? "";
  }
}
