import type { Backend } from "../../engines/backend.js";
import { RowcastError } from "../../errors/error.js";
import { name } from "../../expression/syntax.js";
import { checked, invalidArgument } from "../../plan/arguments.js";
import type { Plan } from "../../plan/nodes.js";
import { select } from "../../plan/steps/select.js";
import { type Layout, LONG, type Row } from "../../schema/data-type.js";
import { fieldsOf, layoutOf } from "../../schema/declare.js";
import { requireDistinctNames, setField } from "../../schema/fields.js";
import type { Draft } from "../planning/draft.js";
import { Lesson, requirePortable } from "../planning/lesson.js";
import { derive } from "../planning/resolve.js";
import { repeatable } from "./repeatable.js";

const ORIGIN = "Dataset.from";

/** The draft of a source whose layout is known. */
export function sourceDraft(backend: Backend, plan: Plan): Draft {
  return { backend, inputs: [], build: () => plan, immediate: true };
}

export function fromRows(backend: Backend, given: unknown, schema: unknown): Draft {
  const rows = repeatable(given);
  return schema === undefined
    ? learntRows(backend, rows, Array.isArray(rows))
    : declaredRows(backend, rows, layoutOf(schema));
}

function declaredRows(backend: Backend, rows: Iterable<unknown>, layout: Layout): Draft {
  return sourceDraft(backend, { kind: "local", ...layout, rows, intake: { origin: ORIGIN, declared: true } });
}

/** An array is looked at when the first step is built. Any other iterable may run user code, so it waits for an action. */
function learntRows(backend: Backend, rows: Iterable<unknown>, isArray: boolean): Draft {
  const lesson = new Lesson(ORIGIN, true, isArray);
  return {
    backend,
    inputs: [],
    immediate: isArray,
    needs: { kind: "rows", lesson, rows },
    declare: (layout) => declaredRows(backend, rows, layout),
    build() {
      const layout = lesson.layout();
      if (backend.name !== "memory") requirePortable(layout.fields, backend.name);
      return { kind: "local", fields: layout.fields, scalar: layout.scalar, rows, intake: lesson.intake(layout) };
    },
  };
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
    [learntRows(backend, rows, Array.isArray(tuples))],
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
