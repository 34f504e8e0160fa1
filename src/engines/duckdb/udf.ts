import type { DuckDBConnection } from "@duckdb/node-api";
import { RowcastError } from "../../errors/error.js";
import type { Call } from "../../expression/expression.js";
import type { DataType } from "../../schema/data-type.js";
import { raisedText } from "../sql/failure.js";
import { duckdb } from "./dialect.js";
import type { Driver } from "./driver.js";
import { logicalType } from "./logical-type.js";
import type { Session } from "./session.js";
import { type Reader, reader } from "./vectors/decode.js";
import { type Writer, writer } from "./vectors/encode.js";

interface Entry {
  /** One for each argument that is not a literal. */
  readonly readers: readonly Reader[];
  readonly write: Writer;
  evaluate(columns: readonly ArrayLike<unknown>[], row: number): unknown;
}

/** Lets SQL call a function's JavaScript as a UDF, for the arguments on which DuckDB cannot match Spark. */
export class InProcess {
  /**
   * DuckDB cannot unregister a UDF, so there is one for each result type. Its first argument selects the function to
   * run.
   */
  private readonly functions = new Map<string, string>();
  private readonly entries = new Map<number, Entry>();
  private ids = 0;

  constructor(
    private readonly driver: Driver,
    private readonly idle: DuckDBConnection,
  ) {}

  /** Returns the SQL of calls, which can be run as long as the session lasts. */
  during(session: Session): (call: Call, args: readonly string[]) => string {
    const ids = new Map<Call, number>();
    session.onClose(() => {
      for (const id of ids.values()) this.entries.delete(id);
    });
    return (call, args) => {
      if (!ids.has(call)) {
        this.entries.set(this.ids, this.entry(call));
        ids.set(call, this.ids++);
      }
      const values = call.args.flatMap(({ kind, type }, i) =>
        kind === "literal" ? [] : [`CAST(${args[i]} AS ${duckdb.type(type)})`],
      );
      return `${this.functionFor(call.type)}(${[ids.get(call), ...values].join(", ")})`;
    };
  }

  private entry(call: Call): Entry {
    const { raw } = this.driver;
    const { args, fn, label } = call;
    const implementation = fn.js(call) as (...values: unknown[]) => unknown;
    return {
      readers: args.filter(({ kind }) => kind !== "literal").map(({ type }) => reader(raw, type, label)),
      write: writer(raw, call.type),
      evaluate(columns, row) {
        let next = 0;
        const values = args.map((arg) => (arg.kind === "literal" ? arg.value : columns[next++][row]));
        if (fn.receives === "lazy") return implementation(...values.map((value) => () => value));
        return fn.receives === undefined && values.includes(null) ? null : implementation(...values);
      },
    };
  }

  private functionFor(type: DataType): string {
    const key = duckdb.type(type);
    let name = this.functions.get(key);
    if (name !== undefined) return name;
    const { api, raw } = this.driver;
    name = `javascript_${this.functions.size}`;
    const scalar = new api.DuckDBScalarFunction();
    scalar.setName(name);
    scalar.addParameter(api.INTEGER);
    scalar.setVarArgs(api.ANY);
    scalar.setSpecialHandling();
    // It can fail, so DuckDB must not move it ahead of a condition that guards it.
    scalar.setVolatile();
    raw.scalar_function_set_return_type(scalar.scalar_function, logicalType(raw, type));
    raw.scalar_function_set_function(scalar.scalar_function, (info, input, output) => {
      try {
        const count = raw.data_chunk_get_size(input);
        if (count === 0) return;
        const id = Buffer.from(raw.vector_get_data(raw.data_chunk_get_vector(input, 0), 4)).readInt32LE();
        const { readers, write, evaluate } = this.entries.get(id) as Entry;
        const columns = readers.map((read, i) => read(raw.data_chunk_get_vector(input, i + 1), count));
        write(
          output,
          Array.from({ length: count }, (_, row) => evaluate(columns, row) ?? null),
        );
      } catch (error) {
        raw.scalar_function_set_error(info, error instanceof RowcastError ? raisedText(error) : String(error));
      }
    });
    this.idle.registerScalarFunction(scalar);
    this.functions.set(key, name);
    return name;
  }
}
