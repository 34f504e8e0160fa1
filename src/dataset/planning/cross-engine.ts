import type { Backend } from "../../engines/backend.js";
import { invalidArgument } from "../../plan/arguments.js";
import type { Plan } from "../../plan/nodes.js";
import { optimize } from "../../plan/rewrites/index.js";
import { type Draft, draftOf, isDataset } from "./draft.js";
import { requirePortable } from "./inference.js";
import { derive } from "./resolve.js";

const REACH: readonly Backend["name"][] = ["memory", "duckdb", "spark"];

/** The same rows on another engine, to which they stream when an action runs. Objects become a table on the way. */
export function movedTo(backend: Backend, draft: Draft): Draft {
  const { backend: home, immediate, chunked } = draft;
  if (home === backend) return draft;
  if (draft.padded) return movedTo(backend, draft.padded);
  const build = ([plan]: readonly Plan[]): Plan => {
    const { fields, scalar } = plan;
    requirePortable(fields, backend.name);
    return {
      kind: "imported",
      fields,
      scalar,
      engine: home.name,
      origin: plan,
      batches: (signal, action) => home.batches(optimize(plan), { signal, action }),
    };
  };
  return { backend, inputs: [draft], immediate, chunked, async: draft.async, needs: { kind: "move" }, build };
}

/**
 * A step over two datasets. It runs on the engine with the greater capacity, or on the left side's if they are of one
 * kind.
 */
export function combined(left: Draft, other: unknown, step: string, build: (left: Plan, right: Plan) => Plan): Draft {
  if (!isDataset(other) || !("collect" in other))
    throw invalidArgument(`The other side of ${step}`, "a dataset", other);
  const right = draftOf(other);
  const { backend } = REACH.indexOf(right.backend.name) > REACH.indexOf(left.backend.name) ? right : left;
  return { ...derive([movedTo(backend, left), movedTo(backend, right)], build), step };
}
