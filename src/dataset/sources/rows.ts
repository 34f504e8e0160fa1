import type { Backend } from "../../engines/backend.js";
import { RowcastError } from "../../errors/error.js";
import { name } from "../../expression/syntax.js";
import { checked, invalidArgument } from "../../plan/arguments.js";
import type { Plan } from "../../plan/nodes.js";
import { select } from "../../plan/steps/select.js";
import { type Layout, LONG, type Row } from "../../schema/data-type.js";
import { withDecimalText } from "../../schema/decimal-text.js";
import { fieldsOf, layoutOf } from "../../schema/declare.js";
import { requireDistinctNames, setField } from "../../schema/fields.js";
import type { ArrayNeed, Draft, RowsNeed, Table } from "../planning/draft.js";
import { paddingOf, requirePortable, SAMPLE_ROWS, SchemaInference } from "../planning/inference.js";
import { derive } from "../planning/resolve.js";
import { isAsyncRows, opener, repeatable } from "./repeatable.js";
import { isSparse, MIN_SPARSE_ROWS, paddedExceptSparse } from "./sparse.js";

const ORIGIN = "Dataset.from";

/** The draft of a source whose layout is known. */
export function sourceDraft(backend: Backend, plan: Plan): Draft {
  return { backend, inputs: [], build: () => plan, immediate: true };
}

export function fromRows(backend: Backend, given: unknown, schema: unknown): Draft {
  const layout = schema === undefined ? undefined : layoutOf(schema);
  if (isAsyncRows(given))
    return chunkedRows(backend, { kind: "rows", origin: ORIGIN, open: opener(given), layout }, true);
  const rows = repeatable(given);
  if (layout) return declaredRows(backend, rows, layout);
  return Array.isArray(rows) ? arrayRows(backend, rows) : iterableRows(backend, rows);
}

export function fromObjects(backend: Backend, given: unknown): Draft {
  const async = isAsyncRows(given);
  const rows = async ? undefined : repeatable(given);
  const open = rows ? (): Iterable<unknown> => rows : opener(given);
  return chunkedRows(
    backend,
    { kind: "rows", origin: "Dataset.of", open, array: Array.isArray(rows) ? rows : undefined },
    async,
    true,
  );
}

function declaredRows(backend: Backend, rows: Iterable<unknown>, layout: Layout): Draft {
  return sourceDraft(backend, { kind: "local", ...layout, rows, intake: { origin: ORIGIN, declared: true } });
}

/** Any iterable but an array may run user code, so it waits for an action. */
function iterableRows(backend: Backend, rows: Iterable<unknown>): Draft {
  const draft = chunkedRows(backend, { kind: "rows", origin: ORIGIN, open: () => rows }, false);
  return { ...draft, declare: (layout) => declaredRows(backend, rows, layout) };
}

export function chunkedRows(backend: Backend, needs: RowsNeed, async: boolean, objects = false): Draft {
  return {
    backend,
    inputs: [],
    immediate: needs.layout !== undefined,
    chunked: true,
    async,
    objects,
    needs,
    declare: needs.layout ? undefined : (layout) => chunkedRows(backend, { ...needs, layout }, async),
    build(_, inferred) {
      const { fields, scalar } = needs.layout ?? (inferred as Layout);
      return {
        kind: "local",
        fields,
        scalar,
        rows: async ? [] : { [Symbol.iterator]: () => (needs.open() as Iterable<unknown>)[Symbol.iterator]() },
        intake: paddingOf(needs),
      };
    },
  };
}

/** Its first rows are looked at when a step is built, and all of them at each action. */
class ArrayRows implements ArrayNeed {
  readonly kind = "array";
  readonly origin = ORIGIN;
  private started: SchemaInference | undefined;
  private inferred: Layout | undefined;
  private copies = false;
  private current: Table | undefined;

  constructor(
    readonly array: readonly unknown[],
    private readonly engine: string,
  ) {}

  /** A small array that has a prepared plan needs none. */
  get inference(): SchemaInference {
    this.started ??= new SchemaInference();
    return this.started;
  }

  table(all: boolean): Table {
    const { inference, array: rows, current } = this;
    if (current && !all) return current;
    const count = all ? rows.length : Math.min(rows.length, SAMPLE_ROWS);
    inference.observeAll(rows, count);
    const layout = inference.empty ? undefined : withDecimalText(inference.layout(), rows, count);
    const { ragged, instances } = inference;
    if (current && layout === this.inferred && (ragged || instances) === this.copies) return current;
    const { fields, scalar } = layout ?? { fields: [], scalar: false };
    requirePortable(fields, this.engine);
    const intake = ragged || instances ? paddingOf(this) : undefined;
    const plan = { kind: "local", fields, scalar, rows, intake, instances } as const;
    this.inferred = layout;
    this.copies = intake !== undefined;
    this.current = { plan, open: !layout };
    return this.current;
  }
}

function arrayRows(backend: Backend, rows: readonly unknown[]): Draft {
  const needs = new ArrayRows(rows, backend.name);
  const declare = (layout: Layout): Draft => declaredRows(backend, rows, layout);
  const table = { backend, inputs: [], immediate: true, needs, declare, build: () => needs.table(false).plan };
  if (backend.name !== "memory" || rows.length < MIN_SPARSE_ROWS || !isSparse(rows, needs.inference)) return table;
  const sparse: RowsNeed = { kind: "rows", origin: ORIGIN, open: () => paddedExceptSparse(rows, sparse) };
  return { ...chunkedRows(backend, sparse, false, true), declare, padded: table };
}

export function fromTuples(backend: Backend, given: unknown, columns: unknown): Draft {
  const tuples = repeatable(given);
  const fields = Array.isArray(columns) ? undefined : fieldsOf(columns);
  const names = fields?.map((field) => field.name) ?? [
    ...checked(columns as string[], "names", "The columns of fromTuples"),
  ];
  requireDistinctNames(names.map((text) => ({ name: text })));
  const rows = { [Symbol.iterator]: (): Iterator<Row> => records(tuples, names) };
  if (fields) return declaredRows(backend, rows, { fields, scalar: false });
  // An object would put names such as "2024" first, and no rows would leave no columns.
  const items = names.map((text) => ({ syntax: name(text), names: [text] }));
  return derive(
    [Array.isArray(tuples) ? arrayRows(backend, [...records(tuples, names)]) : iterableRows(backend, rows)],
    (input) => select(input, items, "fromTuples"),
    true,
  );
}

function* records(tuples: Iterable<unknown>, names: readonly string[]): Generator<Row> {
  let count = 0;
  for (const tuple of tuples) {
    count++;
    if (!Array.isArray(tuple) || tuple.length !== names.length) {
      throw new RowcastError(
        "INVALID_VALUE",
        `Row ${count} of fromTuples must be an array of ${names.length} values, for ${names.join(", ")}.`,
        { value: tuple },
      );
    }
    const row: Row = {};
    for (let i = 0; i < names.length; i++) setField(row, names[i], tuple[i]);
    yield row;
  }
}

export function range(backend: Backend, count: number): Draft {
  if (!Number.isSafeInteger(count)) throw invalidArgument("The size of a range", "a whole number", count);
  return sourceDraft(backend, {
    kind: "range",
    fields: [{ name: "id", type: LONG }],
    scalar: false,
    count: Math.max(count, 0),
  });
}
