import { columnRef, type Literal } from "../../expression/expression.js";
import { literalOf } from "../../expression/literal.js";
import { mismatch } from "../../functions/signature.js";
import { childTypes } from "../../schema/data-type.js";
import { requireField } from "../../schema/fields.js";
import { callOf } from "../bind/build.js";
import type { Plan, SampleNode } from "../nodes.js";
import { over } from "./rows.js";

export function sample(input: Plan, from: number, until: number, seed: number): SampleNode {
  return { kind: "sample", ...over(input), from, until, seed };
}

/** A value that `fractions` lacks keeps no row. An object's keys are text, so each is cast to the column's type. */
export function sampleBy(
  input: Plan,
  name: string,
  given: readonly (readonly [unknown, number])[],
  seed: number,
): Plan {
  const column = requireField(input.fields, name);
  const { type } = column;
  if (childTypes(type).length > 0) throw mismatch({ name: "sampleBy" }, "a column of simple values", columnRef(column));
  const typed = (value: unknown): unknown => {
    if (value === null || type.kind === "string" || type.kind === "null" || type.kind === "opaque") return value;
    const cast = callOf("cast", [literalOf(value)], type);
    return cast.fn.js(cast)((cast.args[0] as Literal).value as never);
  };
  const fractions = type.kind === "null" ? given.filter(([value]) => value === null) : given;
  return {
    ...sample(input, 0, 0, seed),
    strata: { column, fractions: fractions.map(([value, fraction]) => [typed(value), fraction]) },
  };
}
