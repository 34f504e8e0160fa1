import { applyStage } from "../../plan/stage.js";
import { admitter } from "../../schema/check.js";
import type { Row } from "../../schema/data-type.js";
import { evaluator, together, valuesReader } from "./evaluate.js";
import { rowMaker } from "./rows.js";
import type { RowStep, Segment } from "./segment.js";

type Rows = Iterable<unknown>;

/** Runs a segment without a generated loop. `hasInstances` says that rows may be instances of a class. */
export function interpret({ rows, head, steps }: Segment, hasInstances: boolean): Rows {
  let result = checked(typeof rows === "number" ? range(rows) : rows, head);
  // Steps that give at most one row share a generator, so that thousands of them do not fill the stack.
  let run: ((row: unknown) => unknown)[] = [];
  const flush = (): Rows => (run.length > 0 ? through(result, run) : result);
  for (const step of steps) {
    const single = singleStep(step, hasInstances);
    if (single) run.push(single);
    else [result, run] = [manyStep(flush(), step, hasInstances && !step.input.scalar), []];
  }
  return flush();
}

function* range(count: number): Rows {
  for (let id = 0; id < count; id++) yield { id };
}

function checked(rows: Rows, layout: Segment["head"]): Rows {
  return layout.intake ? through(rows, [checker(layout)]) : rows;
}

function checker(layout: Segment["head"]): (row: unknown) => unknown {
  const admit = layout.intake && admitter(layout, layout.intake);
  let index = 0;
  return admit ? (row) => admit(row, index++) : (row) => row;
}

/** No checked row is `undefined`, so a step gives that to drop one. */
function* through(rows: Rows, steps: readonly ((row: unknown) => unknown)[]): Rows {
  for (let row of rows) {
    let i = 0;
    do row = steps[i](row);
    while (row !== undefined && ++i < steps.length);
    if (row !== undefined) yield row;
  }
}

function singleStep(step: RowStep, hasInstances: boolean): ((row: unknown) => unknown) | undefined {
  const { input } = step;
  if (step.kind === "project") {
    const valuesOf = together(step.expressions.map((expression) => evaluator(expression, input)));
    const make = rowMaker(step, hasInstances && !step.fresh && !input.scalar);
    return (row) => make(valuesOf(row), row);
  }
  if (step.kind === "closure" && step.stage.kind === "map") {
    const [{ fn }, check] = [step.stage, checker(step)];
    return (row) => check(fn(row));
  }
  const keeps =
    step.kind === "filter"
      ? evaluator(step.predicate, input)
      : step.kind === "closure" && step.stage.kind === "filter" && step.stage.fn;
  return keeps ? (row) => (keeps(row) ? row : undefined) : undefined;
}

function manyStep(rows: Rows, step: RowStep, hasInstances: boolean): Rows {
  if (step.kind === "closure") return checked(applyStage(step.stage, rows), step);
  return step.kind === "limit"
    ? limited(rows, step.offset, step.count)
    : appended(rows, step as Appending, hasInstances);
}

function* limited(rows: Rows, offset: number, count: number): Rows {
  let seen = 0;
  for (const row of rows) {
    if (seen++ >= offset) yield row;
    if (seen >= offset + count) return;
  }
}

type Appending = Extract<RowStep, { kind: "generate" | "replicate" }>;

function* appended(rows: Rows, step: Appending, hasInstances: boolean): Rows {
  const valuesOf = valuesReader(step.input);
  const make = rowMaker(step, hasInstances);
  const evaluate = evaluator(step.kind === "generate" ? step.source : step.count, step.input);
  for (const row of rows) {
    const values = valuesOf(row);
    for (const added of additions(evaluate(row), step)) yield make(values.concat(added), row);
  }
}

/** For each output row, the values that follow the input's. */
function* additions(source: unknown, step: Appending): Iterable<unknown[]> {
  let position = 0;
  if (step.kind === "replicate") {
    for (; position < (source as number); position++) yield [position];
    return;
  }
  const { type } = step.source;
  const inlined = step.inline && type.kind === "array" && type.element.kind === "struct" && type.element.fields;
  for (const item of (source ?? []) as Iterable<unknown>) {
    const values = inlined
      ? inlined.map(({ name }) => item && (item as Row)[name])
      : type.kind === "map"
        ? (item as unknown[])
        : [item];
    yield step.position ? [position, ...values] : values;
    position++;
  }
  if (step.outer && position === 0) yield step.fields.map(() => null);
}
