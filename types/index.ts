export type { Writer } from "./dataset/actions.js";
export type {
  AsyncObjectDataset,
  AsyncObjects,
  BeforeEngine,
  EngineInput,
  InMemory,
  MemoryDataset,
  ObjectDataset,
  ObjectsInMemory,
  OnEngine,
} from "./dataset/dataset.js";
export type { GroupedDataset, PivotedDataset } from "./dataset/groups.js";
export type { CopyFunction, SeqFactory } from "./dataset/helpers.js";
export type { Reader, ReadSource } from "./dataset/reader.js";
export type { DatasetFactory } from "./dataset/sources.js";
export type { Engine, SparkEngine, SqlEngine } from "./engine.js";
export type {
  Aggregate,
  Column,
  Columns,
  ExprFunction,
  Generated,
  LitFunction,
  Sql,
  When,
} from "./expression/column.js";
export type { PublicFunction } from "./expression/functions.js";
export type {
  AscFunction,
  DescFunction,
  SortKey,
  SortOptions,
  WindowFactory,
  WindowSpec,
} from "./expression/window.js";
export type { FunctionName } from "./functions/table.js";
export type * from "./options.js";
export type { ExplodeOptions, ReplicateOptions } from "./plan/generate.js";
export type { JoinOptions } from "./plan/join.js";
export type { Normalized } from "./schema/normalize.js";
export type { ColumnType, Infer, Schema, SchemaFunction, TypeBuilders } from "./schema/schema.js";
