import type { DuckDBReader } from "../../../engines/duckdb/read/reader.js";
import { xlsxRows } from "../rows.js";
import { describeWorkbooks } from "../table.js";

export const xlsxReader: DuckDBReader = {
  describe: (files, { run }, { options }) => describeWorkbooks(files, options, run.signal),
  scan: (files, reading, session) => session.load(xlsxRows(files, reading), { fields: reading.fields, scalar: false }),
};
