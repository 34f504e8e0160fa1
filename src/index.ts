export type {
  Aggregate,
  Column,
  Columns,
  ColumnType,
  Engine,
  ExplodeOptions,
  Generated,
  GroupedDataset,
  Infer,
  InMemory,
  MemoryDataset,
  Normalized,
  OnEngine,
  Reader,
  ReplicateOptions,
  Schema,
  SortKey,
  SortOptions,
  Sql,
  When,
  WindowSpec,
  Writer,
} from "../types/index.js";
export type * from "../types/options.js";
export type * from "../types/stream/index.js";
export { copy, Seq } from "./dataset/closures/seq.js";
export { Dataset, read, readStream } from "./dataset/defaults.js";
export { parseCsv, parseJson } from "./dataset/sources/parse.js";
export type { ErrorCode } from "./errors/codes/index.js";
export { RowcastError } from "./errors/error.js";
export { asc, desc, expr, lit } from "./expression/constructors.js";
export { Window } from "./expression/window.js";
export * from "./functions/index.js";
export { schema, t } from "./schema/declare.js";
