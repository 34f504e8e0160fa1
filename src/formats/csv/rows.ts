import type { Row } from "../../schema/data-type.js";
import { setField } from "../../schema/fields.js";
import { textReader } from "../json/values.js";
import { absent, Fault } from "../rows/fault.js";
import { partitionValue } from "../rows/partitions.js";
import type { Reading, RowSource } from "../rows/reading.js";
import { Conventions } from "../spellings/conventions.js";
import { type CsvRecord, CsvSplitter, filledCells } from "./split.js";
import { type CsvTable, unguarded } from "./table.js";

/** The records of a table and their decoder. `split` runs a splitter over the file's text, from its start. */
export function csvSource<Pieces>(
  table: CsvTable,
  reading: Reading,
  split: (splitter: CsvSplitter) => Pieces,
): RowSource<CsvRecord, Pieces> {
  const { file, delimiter, dataLine, names, width } = table;
  const conventions = new Conventions({ ...reading.options, delimiter }, "unread");
  return {
    path: file.path,
    conventions,
    pieces: () => split(new CsvSplitter(file.path, table, dataLine, Math.max(width, names.length))),
    decode: recordDecoder(table, reading, conventions),
  };
}

export function recordDecoder(
  table: CsvTable,
  { fields, declared, options, optional, needed }: Reading,
  conventions: Conventions,
): (record: CsvRecord) => Row | Fault | undefined {
  const { file, positions, width, guarded, fenced } = table;
  const names = fields.map(({ name }) => name);
  const readers = fields.map(({ type }) => textReader(type, { conventions, declared }));
  const unfilled = fields.map((field, i) => {
    const value = positions[i] === undefined ? partitionValue(file, field) : null;
    return value === undefined && optional?.has(field.name) ? undefined : (value ?? absent(field.type));
  });
  // With a declared schema, cells under the header's trailing empty names are ignored.
  const ignoredUpTo = declared && options.header !== false ? table.names.length : width;

  const rowOf = (record: CsvRecord): Row | Fault => {
    const { cells } = record;
    if (record.fault) return record.fault;
    if (cells.length < width || (cells.length > ignoredUpTo && cells.slice(ignoredUpTo).some((cell) => cell !== null)))
      return wrongWidth(record, table, options.header !== false);
    const row: Row = {};
    let fault: Fault | undefined;
    for (let i = 0; i < names.length; i++) {
      const position = positions[i];
      const cell = position === undefined ? null : cells[position];
      const value = typeof cell === "string" ? readers[i](guarded ? unguarded(cell) : cell) : unfilled[i];
      // The remaining cells are still parsed, since they help to infer the file's number and date formats.
      if (value instanceof Fault) fault ??= value.within(names[i]);
      else setField(row, names[i], value);
    }
    return fault ?? row;
  };

  return (record) => {
    if (fenced && record.text.trim() === "```") return undefined;
    const result = rowOf(record);
    if (!(result instanceof Fault) && !needed?.some((name) => result[name] === null)) return result;
    // An empty row is a row of nulls where the schema has room for one, and otherwise no row at all.
    if (filledCells(record) === 0) return undefined;
    return result instanceof Fault ? explained(result, record, table) : result;
  };
}

function wrongWidth({ cells, text }: CsvRecord, { width, delimiter }: CsvTable, header: boolean): Fault {
  const count = `The row has ${cells.length} ${cells.length === 1 ? "cell" : "cells"}`;
  const wanted = header ? `the header has ${width}` : `the table has ${width}`;
  const quoting = `Quote cells that hold ${JSON.stringify(delimiter)}, or pass the delimiter or skip option.`;
  return new Fault("MALFORMED_ROW", text, `${count}, but ${wanted}.${cells.length > width ? ` ${quoting}` : ""}`);
}

/**
 * Explains a bad row that looks like a report's totals or units. Such rows are never dropped automatically, since data
 * can look the same.
 */
function explained(fault: Fault, { cells, line, text }: CsvRecord, { dataLine }: CsvTable): Fault {
  if (/^\s*(?:grand |sub)?(?:totals?|sum|summe|gesamt):?\s*$/i.test(cells.find(Boolean) ?? ""))
    return fault.advising("The row looks like a totals row.");
  const wordy = line === dataLine && cells.length > 1 && !/\d/.test(text) && fault.code !== "MALFORMED_ROW";
  return wordy ? fault.advising("The row may hold units or a second header.") : fault;
}
