// The messages of protocol.ts as plain objects: names in camelCase, 64-bit integers as numbers.

type Options = Readonly<Record<string, string>>;
type Empty = Record<string, never>;

export type SqlExpression = { expressionString: { expression: string } } | { literal: { double: number } };

export interface DataSource {
  format: string;
  /** In DDL. */
  schema?: string;
  options?: Options;
  paths?: readonly string[];
}

export interface SqlParameters {
  namedArguments?: Record<string, SqlExpression>;
  posArguments?: SqlExpression[];
}

export type Relation =
  | { read: { namedTable?: { unparsedIdentifier: string }; dataSource?: DataSource; isStreaming?: boolean } }
  | { sql: { query: string } & SqlParameters }
  | { project: { input: Relation; expressions: SqlExpression[] } }
  | { localRelation: { data?: Uint8Array; schema: string } }
  | { chunkedCachedLocalRelation: { dataHashes: string[]; schemaHash: string } }
  | { cachedLocalRelation: { hash: string } }
  | { setOp: { leftInput: Relation; rightInput: Relation; setOpType: "SET_OP_TYPE_UNION"; isAll: true } }
  | { cachedRemoteRelation: { relationId: string } }
  | { subqueryAlias: { input: Relation; alias: string } }
  | { withRelations: { root: Relation; references: Relation[] } }
  | { withColumns: { input: Relation; aliases: { expr: SqlExpression; name: string[]; metadata?: string }[] } }
  | { collectMetrics: { input: Relation; name: string; metrics: SqlExpression[] } }
  | { withWatermark: { input: Relation; eventTime: string; delayThreshold: string } }
  | { deduplicate: { input: Relation; columnNames?: string[]; allColumnsAsKeys?: boolean; withinWatermark?: boolean } };

export interface WriteOperation {
  input: Relation;
  source: string;
  path: string;
  mode: "SAVE_MODE_APPEND" | "SAVE_MODE_OVERWRITE" | "SAVE_MODE_ERROR_IF_EXISTS";
  partitioningColumns?: readonly string[];
  options?: Options;
}

export interface StreamingQueryId {
  id: string;
  runId: string;
}

export interface WriteStreamOperationStart {
  input: Relation;
  format: string;
  options?: Options;
  partitioningColumnNames?: readonly string[];
  processingTimeInterval?: string;
  availableNow?: true;
  outputMode?: string;
  queryName?: string;
  path?: string;
}

export interface StreamingQueryCommand {
  queryId: StreamingQueryId;
  status?: true;
  recentProgress?: true;
  stop?: true;
  processAllAvailable?: true;
  exception?: true;
  awaitTermination?: { timeoutMs?: number };
}

export interface StreamingQueryCommandResult {
  status?: { isActive?: boolean };
  recentProgress?: { recentProgressJson: string[] };
  exception?: { exceptionMessage?: string; errorClass?: string; stackTrace?: string };
  awaitTermination?: { terminated?: boolean };
}

export type Command =
  | { writeOperation: WriteOperation }
  | { createDataframeView: { input: Relation; name: string; replace?: boolean } }
  | { checkpointCommand: { relation: Relation; local: boolean; eager: boolean } }
  | { removeCachedRemoteRelationCommand: { relation: { relationId: string } } }
  | { writeStreamOperationStart: WriteStreamOperationStart }
  | { streamingQueryCommand: StreamingQueryCommand };

export type Operation = { root: Relation } | { command: Command };

type PlainKind = "null" | "binary" | "boolean" | "byte" | "short" | "integer" | "long" | "float" | "double";
type TextKind = "string" | "char" | "varChar";
type TimeKind = "date" | "timestamp" | "timestampNtz" | "timestampNtzNanos" | "timestampLtzNanos";

/** Exactly one property is set; none is, for a type that rowcast does not know, such as an interval. */
export type SparkType = { [Kind in PlainKind | TextKind | TimeKind]?: Empty } & {
  decimal?: { precision?: number; scale?: number };
  array?: { elementType: SparkType; containsNull?: boolean };
  map?: { keyType: SparkType; valueType: SparkType; valueContainsNull?: boolean };
  struct?: { fields: SparkField[] };
};

export interface SparkField {
  name: string;
  dataType: SparkType;
  nullable?: boolean;
}

export interface ExecuteResponse {
  responseId: string;
  schema?: SparkType;
  arrowBatch?: { rowCount?: number; data: Uint8Array };
  observedMetrics?: { name: string; values: { long?: number }[] }[];
  executionProgress?: { stages: { numTasks?: number; numCompletedTasks?: number }[] };
  checkpointCommandResult?: { relation: { relationId: string } };
  writeStreamOperationStartResult?: { queryId: StreamingQueryId };
  streamingQueryCommandResult?: StreamingQueryCommandResult;
  resultComplete?: Empty;
}

/** SQL text as a relation. It may name `inputs` as tables; no statement that runs at the same time may use those names. */
export function sqlRelation(
  query: string,
  inputs: ReadonlyMap<string, Relation> = new Map(),
  parameters: SqlParameters = {},
): Relation {
  const root = { sql: { query, ...parameters } };
  if (inputs.size === 0) return root;
  const references = [...inputs].map(([alias, input]) => ({ subqueryAlias: { input, alias } }));
  return { withRelations: { root, references } };
}

/** A balanced tree, since Spark limits how deep a request nests. */
export function unionAll(relations: readonly Relation[]): Relation {
  if (relations.length === 1) return relations[0];
  const half = relations.length >> 1;
  const [leftInput, rightInput] = [relations.slice(0, half), relations.slice(half)].map(unionAll);
  return { setOp: { leftInput, rightInput, setOpType: "SET_OP_TYPE_UNION", isAll: true } };
}

/** Items of a SELECT list over a relation. Unlike SQL that names it as a table, they can read a file's `_metadata`. */
export function projection(input: Relation, items: readonly string[]): Relation {
  return { project: { input, expressions: items.map(sqlExpression) } };
}

export function sqlExpression(expression: string): SqlExpression {
  return { expressionString: { expression } };
}
