import type { GeneratorDefinition } from "../../expression/definition.js";
import { lookup } from "../../functions/registry.js";
import { checked, checkedOptions, invalidArgument, type OptionRules } from "../../plan/arguments.js";
import type { Plan } from "../../plan/nodes.js";
import { type ExplodeOptions, explode } from "../../plan/steps/generate.js";
import { explodeQuantity } from "../../plan/steps/quantity.js";
import { explodeRange, type RangeOptions } from "../../plan/steps/range.js";
import type { ReplicateOptions } from "../../plan/steps/replicate.js";
import { explodeTogether, unpivot } from "../../plan/steps/reshape.js";
import { isPlainObject } from "../../schema/fields.js";
import { keyList } from "./callbacks.js";

// Each function checks the arguments of a step that makes more rows, and gives its builder.
type Step = (input: Plan) => Plan;

/** A double holds no more places exactly. */
const MAX_PLACES = 15;
const EXPLODE_OPTIONS: OptionRules = { as: "string", pos: "string", key: "string", value: "string" };
export const REPLICATE_OPTIONS: OptionRules = { index: "string", invalid: ["error", "drop"] };
const QUANTITY_OPTIONS: OptionRules = { ...REPLICATE_OPTIONS, size: "any", split: "any" };

export function generating(name: string, column: string | readonly string[], options?: ExplodeOptions): Step {
  const generator = lookup(name) as GeneratorDefinition;
  if (Array.isArray(column) && !generator.inline) {
    const [columns, { pos }] = [
      keyList(column, name),
      checkedOptions(options, { pos: "string" }, `${name} of several arrays`),
    ];
    return (input) => explodeTogether(input, generator, columns, pos);
  }
  const given = checkedOptions(options, EXPLODE_OPTIONS, name);
  return (input) => explode(input, generator, column as string, given);
}

export function packing(column: string, options?: ReplicateOptions & { size?: unknown; split?: unknown }): Step {
  const { size = 1, split = [], index, invalid } = checkedOptions(options, QUANTITY_OPTIONS, "explodeQuantity");
  const pack = typeof size === "bigint" ? Number(size) : (size as number | string);
  if (typeof pack !== "string" && !(Number.isSafeInteger(pack) && pack >= 1))
    throw invalidArgument("The option size of explodeQuantity", "a whole number from 1, or a column's name", size);
  const amounts = isPlainObject(split)
    ? (Object.entries(split) as [string, number][])
    : checked(split as string[], "names", "The option split of explodeQuantity").map(
        (name) => [name, undefined] as const,
      );
  for (const [name, places = 0] of amounts) {
    if (!(Number.isInteger(places) && places >= 0 && places <= MAX_PLACES))
      throw invalidArgument(`The places of "${name}"`, `a whole number from 0 to ${MAX_PLACES}`, places);
  }
  return (input) => explodeQuantity(input, column, { index, invalid, size: pack, split: amounts });
}

export function ranging(start: string, end: string, options: RangeOptions): Step {
  const rules = { as: "string", step: "any", end: ["inclusive", "exclusive"], invalid: ["error", "drop"] } as const;
  const given = checkedOptions(options, rules, "explodeRange");
  const as = checked(given.as as string, "string", "The option as of explodeRange");
  return (input) => explodeRange(input, start, end, { ...given, as });
}

export function unpivoting(columns: readonly string[], options: { name: string; value: string }): Step {
  const given = checkedOptions(options, { name: "string", value: "string" }, "unpivot");
  const [name, value] = (["name", "value"] as const).map((key) =>
    checked(given[key] as string, "string", `The option ${key} of unpivot`),
  );
  const listed = keyList(columns, "unpivot");
  return (input) => unpivot(input, listed, name, value);
}
