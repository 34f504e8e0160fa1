import { RowcastError } from "../../errors/error.js";
import { isColumn } from "../../expression/column.js";
import { checked, invalidArgument } from "../../plan/arguments.js";
import type { Plan } from "../../plan/nodes.js";
import type { Stage } from "../../plan/stage.js";
import { over } from "../../plan/steps/rows.js";
import type { Layout } from "../../schema/data-type.js";
import { isSchema, layoutOf } from "../../schema/declare.js";
import { requireDistinctNames, requireField } from "../../schema/fields.js";
import type { Draft } from "../planning/draft.js";
import { Lesson, requirePortable } from "../planning/lesson.js";
import { derive } from "../planning/resolve.js";
import { isStandardSchema, validator } from "./standard-schema.js";

type Closure = (value: never) => unknown;
type Change = (input: Draft) => Draft;

function stageOf(kind: Exclude<Stage["kind"], "explodeWith">, fn: Closure): Stage {
  return { kind, fn: checked(fn, "function", `The argument of ${kind}`) } as Stage;
}

export function filtering(fn: Closure): Change {
  if (typeof fn === "string" || isColumn(fn)) {
    throw new RowcastError(
      "INVALID_ARGUMENT",
      "filter takes a function of the row. For a SQL string or an expression, use where.",
    );
  }
  const stage = stageOf("filter", fn);
  // A promise is truthy, so every row would stay.
  if (fn.constructor.name === "AsyncFunction")
    throw new RowcastError("INVALID_ARGUMENT", "filter cannot await. Load what its test needs first, and drop async.");
  return (draft) => derive([draft], (input) => ({ kind: "closure", ...over(input), stage }));
}

export function mapping(kind: "map" | "flatMap" | "mapPartitions", fn: Closure, schema: unknown): Change {
  const stage = stageOf(kind, fn);
  if (schema === undefined) return (draft) => learning(draft, kind, () => stage);
  const layout = layoutOf(schema);
  return (draft) => declaring(draft, kind, () => stage, layout);
}

export function explodingWith(column: string, output: string, fn: Closure): Change {
  checked(fn, "function", "The third argument of explodeWith");
  const stage = ({ fields, scalar }: Plan): Stage => {
    requireDistinctNames([...fields, { name: output }], "Give the output another name.");
    return {
      kind: "explodeWith",
      fn: fn as (value: unknown) => unknown,
      input: requireField(fields, column).name,
      output,
      scalarInput: scalar,
    };
  };
  // A step of its own checks the names as early as any other step would.
  const named = (input: Plan): Plan => {
    stage(input);
    return input;
  };
  return (draft) => learning(derive([draft], named), "explodeWith", stage);
}

/** `as`: checks rows against our schema, or passes them through a Standard Schema. */
export function checking(schema: unknown): Change {
  if (isStandardSchema(schema)) {
    const stage = stageOf("map", validator(schema));
    return (draft) => learning(draft, "as", () => stage);
  }
  if (!isSchema(schema)) throw invalidArgument("The argument of as", "a rowcast schema or a Standard Schema", schema);
  const layout = layoutOf(schema);
  const unchanged = stageOf("map", (row) => row);
  return (draft) => draft.declare?.(layout) ?? declaring(draft, "as", () => unchanged, layout);
}

function declaring(draft: Draft, origin: string, stage: (input: Plan) => Stage, layout: Layout): Draft {
  const intake = { origin, declared: true };
  return derive([draft], (input) => ({ kind: "closure", input, ...layout, stage: stage(input), intake }), true);
}

function learning(draft: Draft, origin: string, stage: (input: Plan) => Stage): Draft {
  const { backend } = draft;
  const lesson = new Lesson(origin, backend.name === "memory");
  return {
    backend,
    inputs: [draft],
    immediate: false,
    closed: true,
    needs: { kind: "results", lesson, stage },
    declare: (layout) => declaring(draft, origin, stage, layout),
    build([input]) {
      const layout = lesson.layout(input);
      // Learning has run the closure over the whole input, and it gave nothing.
      if (lesson.open) return { kind: "local", ...layout, rows: [] };
      if (backend.name !== "memory") requirePortable(layout.fields, backend.name);
      return { kind: "closure", input, ...layout, stage: stage(input), intake: lesson.intake(layout) };
    },
  };
}
