import { nameKey } from "../rows/names.js";
import { type CsvRecord, filledCells } from "./split.js";

// Which of a file's first records is the header. Each function gives its index in `records`.

/** The first record that has the most of the declared names, if what stands above it cannot be a table of its own. */
export function declaredHeader(records: readonly CsvRecord[], names: readonly string[]): number | undefined {
  const counts = records.map((record) => namesIn(record, names));
  const most = Math.max(0, ...counts);
  if (most === 0) return undefined;
  const index = counts.indexOf(most);
  const header = records[index];
  const isTitle = (record: CsvRecord): boolean =>
    filledCells(record) < filledCells(header) || record.cells.length !== header.cells.length || isRemark(record);
  return records.slice(0, index).every(isTitle) || filledCells(records[index - 1]) === 0 ? index : undefined;
}

export function namesIn({ cells }: CsvRecord, names: readonly string[]): number {
  const keys = new Set(cells.map((cell) => nameKey(cell ?? "")));
  return names.filter((name) => keys.has(nameKey(name))).length;
}

/** With no names to look for: the first record that is not empty, unless it plainly is a title above a table. */
export function likelyHeader(records: readonly CsvRecord[], delimiter: string): number {
  const first = Math.max(0, records.findIndex(filledCells));
  const width = usualWidth(records);
  const used = records.reduce((most, record) => Math.max(most, filledCells(record)), 0);
  const index = records.findIndex((record) => record.cells.length === width && filledCells(record) * 2 > used);
  if (index <= first || width < 2) return first;
  const above = records.slice(first, index);
  const header = records[index];
  const rows = records.slice(index + 1).filter(({ cells }) => cells.length === width);
  if (hasFigure(header) && (!hasPeriods(header) || rows.some(hasPeriods))) return first;
  const setApart = filledCells(records[index - 1]) === 0 || above.every(isRemark);
  // A lone cell above lines that hold semicolons may well head one column of text.
  const sparse = above.every(({ cells }) => cells.length === width || (cells.length === 1 && delimiter === ","));
  return rows.length > 0 && (setApart || (sparse && width > 2 && rows.some(hasFigure))) ? index : first;
}

/** Whether a cell is a number or a date, as a name seldom is. */
function isFigure(cell: string | null | undefined): cell is string {
  return typeof cell === "string" && /\d/.test(cell) && /^[\s\d.,+/:-]+$/.test(cell);
}

function hasFigure({ cells }: CsvRecord): boolean {
  return cells.some(isFigure);
}

/** Whether its figures are years, months or days in rising order, which head the columns of many reports. */
function hasPeriods({ cells }: CsvRecord): boolean {
  const figures = cells.filter(isFigure);
  const isPeriod = (cell: string): boolean => /^(19|20)\d\d(-\d\d){0,2}$/.test(cell);
  return figures.length > 1 && figures.every((cell, i) => isPeriod(cell) && (i === 0 || cell > figures[i - 1]));
}

function isRemark({ text }: CsvRecord): boolean {
  return /^(?:#(?!\w+$)|\/\/|```)/.test(text);
}

function usualWidth(records: readonly CsvRecord[]): number {
  const counts = new Map<number, number>();
  for (const { cells } of records.filter((record) => filledCells(record) > 0 && !isRemark(record)))
    counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  return [...counts].sort(([a, often], [b, oftener]) => oftener - often || b - a)[0]?.[0] ?? 0;
}
