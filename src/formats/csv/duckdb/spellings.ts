// How DuckDB should read each column of a CSV file, by the options and by the evidence of its first rows.

import { isTemporal } from "../../../schema/common-type.js";
import type { Row } from "../../../schema/data-type.js";
import type { Fault } from "../../rows/fault.js";
import type { Reading } from "../../rows/reading.js";
import { Conventions, resolution } from "../../spellings/conventions.js";
import { zoneOf } from "../../spellings/dates.js";
import { type NativeSpelling, readsIsoDates } from "../../spellings/duckdb/read.js";
import { YEAR_LAST } from "../../spellings/patterns.js";
import { recordDecoder } from "../rows.js";
import type { CsvRecord } from "../split.js";
import type { CsvTable } from "../table.js";

const STARTS_YEAR_LAST = /* @__PURE__ */ new RegExp(`^${YEAR_LAST}`);
const YEAR_LAST_FORMAT = /^(?:(dd?)([/.-])MM?|MM?([/.-])dd?)\2\3yyyy(?: HH?:mm(?::ss)?)?$/;

/** What a sample of records shows of a file's numbers and dates. */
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

  /** Takes in a value from further down the file. */
  add(position: number, cell: string): void {
    const cells = Array.from({ length: this.table.width }, (_, i) => (i === position ? cell : null));
    this.decodeOne({ line: 0, text: cell, cells });
  }

  /** Undefined if the column is left to the JavaScript reader. */
  of(field: number, position: number): NativeSpelling | undefined {
    const { fields, options } = this.reading;
    const { mark } = this;
    if (mark === "mixed") return undefined;
    if (!isTemporal(fields[field].type)) {
      if (mark === "unknown") return { mark: this.table.delimiter === ";" ? "unsure" : undefined };
      const isGrouped = mark === "point" && this.records.some(({ cells }) => cells[position]?.includes(","));
      return { mark: mark === "comma" ? "," : isGrouped ? "." : undefined };
    }
    const zone = zoneOf(options);
    const example = this.first(position);
    const [, day, ...separators] = YEAR_LAST_FORMAT.exec(options.dateFormat ?? "") ?? [];
    const stated = separators.find(Boolean);
    const separator = STARTS_YEAR_LAST.exec(example)?.[2];
    if (!separator) return stated || readsIsoDates(options) ? { zone } : undefined;
    if (options.dateFormat !== undefined)
      return stated === separator ? { zone, yearLast: { dayFirst: day !== undefined, separator, example } } : undefined;
    const { order } = this;
    if (order !== "dayFirst" && order !== "monthFirst") return undefined;
    return { zone, yearLast: { dayFirst: order === "dayFirst", separator, example } };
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
