export type {
  Aggregate,
  AsyncObjectDataset,
  AsyncObjects,
  BeforeEngine,
  Column,
  Columns,
  ColumnType,
  Engine,
  EngineInput,
  ExplodeOptions,
  Generated,
  GroupedDataset,
  Infer,
  InMemory,
  JoinOptions,
  MemoryDataset,
  Normalized,
  ObjectDataset,
  ObjectsInMemory,
  OnEngine,
  PivotedDataset,
  Reader,
  ReadSource,
  ReplicateOptions,
  Schema,
  SortKey,
  SortOptions,
  Sql,
  SqlEngine,
  When,
  WindowSpec,
  Writer,
} from "../types/index.js";
export type * from "../types/options.js";
export type * from "../types/stream/index.js";
export { copy, Seq } from "./dataset/closures/seq.js";
export { Dataset, read, readStream } from "./dataset/defaults.js";
export { fromArrow, toArrow } from "./dataset/sources/arrow.js";
export { parseCsv, parseJson } from "./dataset/sources/parse.js";
export { toCsv, toCsvStream } from "./dataset/write/csv-text.js";
export type { ErrorCode } from "./errors/codes/index.js";
export { RowcastError } from "./errors/error.js";
export { asc, desc, expr, lit } from "./expression/constructors.js";
export { Window } from "./expression/window.js";
export * from "./functions/index.js";
export { schema, t } from "./schema/declare.js";
