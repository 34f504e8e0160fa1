import { sortSyntax } from "../../expression/constructors.js";
import { checked, checkedOptions, invalidArgument } from "../../plan/arguments.js";
import type { DedupeNode, JoinType, Plan } from "../../plan/nodes.js";
import { join } from "../../plan/steps/combine.js";
import { dedupe, limit, over, repartition, sort } from "../../plan/steps/rows.js";
import { MAX_INT } from "../../schema/data-type.js";

// Each function checks a method's arguments once, and gives the step, which may be built again when a type widens.
type Step = (input: Plan) => Plan;

export interface DedupeOptions {
  readonly keep?: DedupeNode["keep"] | undefined;
  readonly orderBy?: readonly unknown[] | undefined;
}

const JOIN_TYPES: readonly JoinType[] = ["inner", "left", "right", "full", "semi", "anti"];

/** A copy of a list of key columns, which must not be empty. */
export function keyList(keys: readonly string[], step: string): string[] {
  if (checked(keys, "names", `The columns of ${step}`).length === 0)
    throw invalidArgument(`The columns of ${step}`, "at least one name", keys);
  return [...keys];
}

export function deduplicating(columns: readonly string[] | undefined, options: DedupeOptions | undefined): Step {
  const { keep = "first", orderBy = [] } = checkedOptions(
    options,
    { keep: ["first", "last", "none"], orderBy: "any" },
    "dropDuplicates",
  );
  if (!Array.isArray(orderBy)) throw invalidArgument("The option orderBy", 'a list, as in [desc("at"), "id"]', orderBy);
  const [keys, ordering] = [
    columns === undefined ? undefined : keyList(columns, "dropDuplicates"),
    orderBy.map(sortSyntax),
  ];
  return (input) => dedupe(input, keys, keep, ordering, "dropDuplicates");
}

export function sorting(keys: readonly unknown[]): Step {
  if (keys.length === 0) throw invalidArgument("The arguments of orderBy", "at least one column", keys);
  const ordering = keys.map(sortSyntax);
  return (input) => sort(input, ordering);
}

export function limiting(count: number): Step {
  checked(count, "count", "The argument of limit");
  return (input) => limit(input, count);
}

export function skipping(count: number): Step {
  checked(count, "count", "The argument of offset");
  return (input) => limit(input, Number.POSITIVE_INFINITY, count);
}

export function sampling(fraction: number, options: { seed?: number } | undefined): Step {
  if (typeof fraction !== "number" || !(fraction >= 0 && fraction <= 1))
    throw invalidArgument("The fraction of sample", "from 0 to 1", fraction);
  const { seed = Math.floor(Math.random() * MAX_INT) } = checkedOptions(options, { seed: "any" }, "sample");
  if (!Number.isSafeInteger(seed)) throw invalidArgument("The option seed", "a whole number", seed);
  return (input) => ({ kind: "sample", ...over(input), fraction, seed: seed & MAX_INT });
}

export function repartitioning(args: readonly unknown[]): Step {
  const partitions = typeof args[0] === "number" ? args[0] : undefined;
  const names = checked(
    args.slice(partitions === undefined ? 0 : 1) as string[],
    "names",
    "The columns of repartition",
  );
  if (
    partitions === undefined
      ? names.length === 0
      : !(Number.isInteger(partitions) && partitions >= 1 && partitions <= MAX_INT)
  ) {
    throw invalidArgument("The first argument of repartition", "a column, or a whole number from 1", args[0]);
  }
  return (input) => repartition(input, partitions, names);
}

export function caching(): Step {
  const token = {};
  return (input) => ({ kind: "cache", ...over(input), token });
}

export function joining(keys: readonly string[], how: JoinType = "inner"): (left: Plan, right: Plan) => Plan {
  const names = keyList(keys, "join");
  checked(how, JOIN_TYPES, "The kind of join");
  return (left, right) => join(left, right, names, how);
}
