// The run-time classes are loosely typed, and users see them through the interfaces in types/. This file, which nothing
// imports, pairs each class with its interface. A member that only one of the two has does not compile, and is named.
import type * as Declared from "../types/index.js";
import type * as Streams from "../types/stream/index.js";
import type { Dataset } from "./dataset/dataset.js";
import type { createMemoryFactory } from "./dataset/engine.js";
import type { createReader } from "./dataset/sources/reader.js";
import type { Groups } from "./dataset/steps/groups.js";
import type { StreamDataset } from "./dataset/streaming/dataset.js";
import type { createStreamReader } from "./dataset/streaming/reader.js";
import type { StreamWriter } from "./dataset/streaming/writer.js";
import type { Writer } from "./dataset/write/writer.js";
import type { Column } from "./expression/column.js";
import type { WindowSpec } from "./expression/window.js";
import type { Query } from "./stream/query.js";

/** The members that a user can call. Names that start with `~` exist only for the compiler. */
type Members<T> = Exclude<keyof T & string, `~${string}`> | IterationOf<T>;
type IterationOf<T> =
  | (T extends Iterable<unknown> ? "[Symbol.iterator]" : never)
  | (T extends AsyncIterable<unknown> ? "[Symbol.asyncIterator]" : never);

/** The numbers of arguments that a method takes. */
type Arity<Method> = Method extends (this: never, ...args: infer Args) => unknown ? Args["length"] : never;

type IgnoredArguments<Class, Interface, Name = keyof Class & keyof Interface> = Name extends keyof Class &
  keyof Interface &
  string
  ? Arity<Interface[Name]> extends Arity<Class[Name]>
    ? never
    : `the run time's ${Name} takes other arguments than types/ declares`
  : never;

type Differences<Class, Interface> =
  | `types/ lacks ${Exclude<Members<Class>, Members<Interface>>}`
  | `the run time lacks ${Exclude<Members<Interface>, Members<Class>>}`
  | IgnoredArguments<Class, Interface>;

type None<_Differences extends never> = true;

/** One class serves for plain columns, aggregates and chains of `when`. */
type AnyColumn = Declared.Aggregate<unknown, unknown> & Pick<Declared.When<[]>, "when" | "otherwise">;

export type Conformance = [
  None<Differences<ReturnType<typeof createMemoryFactory>, Declared.DatasetFactory>>,
  None<Differences<Dataset, Declared.MemoryDataset<unknown>>>,
  None<Differences<Groups, Declared.GroupedDataset>>,
  None<Differences<ReturnType<Groups["pivot"]>, Declared.PivotedDataset<unknown, never, Declared.OnEngine, never, []>>>,
  None<Differences<Column, AnyColumn>>,
  None<Differences<WindowSpec, Declared.WindowSpec>>,
  None<Differences<ReturnType<typeof createReader>, Declared.Reader>>,
  None<Differences<Writer, Declared.Writer>>,
  None<Differences<ReturnType<typeof createStreamReader>, Streams.StreamReader>>,
  None<Differences<StreamDataset, Streams.StreamDataset<unknown>>>,
  None<Differences<StreamWriter, Streams.StreamWriter>>,
  None<Differences<Query, Streams.StreamQuery>>,
];
