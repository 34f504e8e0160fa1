import { checked, checkedOptions, invalidArgument } from "../../plan/arguments.js";
import type { JoinType, Plan } from "../../plan/nodes.js";
import { type SetStep, setOperation, union } from "../../plan/steps/combine.js";
import { describe } from "../../plan/steps/describe.js";
import { expectUnique } from "../../plan/steps/guard.js";
import { type JoinOptions, join } from "../../plan/steps/join.js";
import { oversample } from "../../plan/steps/replicate.js";
import { bindKeys, dedupe, limit, over, repartition, sort } from "../../plan/steps/rows.js";
import { sample, sampleBy } from "../../plan/steps/sample.js";
import { MAX_INT } from "../../schema/data-type.js";
import { combined } from "../planning/cross-engine.js";
import { withKeys, withKeysAndOrdering, withOrdering } from "./callbacks.js";
import { Groups } from "./groups.js";
import { joining } from "./join.js";
import { RowSteps } from "./row-steps.js";
import { checkedFraction, fractionsOf, rangesOf, type SeedOptions, seedOf } from "./sample.js";

interface DedupeOptions {
  readonly keep?: "first" | "last" | "none" | undefined;
  readonly orderBy?: unknown;
}

/** The steps that look across rows, which streams lack. Their types and docs are in types/. */
export abstract class TableSteps extends RowSteps {
  oversample(column: string): this {
    return this.step((input) => oversample(input, column));
  }

  distinct(): this {
    return this.step((input) => dedupe(input, undefined, "first", [], "distinct"));
  }

  dropDuplicates(keys?: unknown, options?: DedupeOptions): this {
    const step = "dropDuplicates";
    const { keep = "first", orderBy = [] } = checkedOptions(
      options,
      { keep: ["first", "last", "none"], orderBy: "any" },
      step,
    );
    return this.next(
      withKeysAndOrdering(keys, orderBy, step, (input, by, ordering) => dedupe(input, by, keep, ordering, step)),
    );
  }

  duplicates(keys?: unknown): this {
    return this.next(withKeys(keys, "duplicates", (input, by) => dedupe(input, by, "duplicates", [], "duplicates")));
  }

  expectUnique(keys: unknown): this {
    return this.next(
      withKeys(keys, "expectUnique", (input, by) => expectUnique(input, bindKeys(input, by, "expectUnique"))),
    );
  }

  orderBy(...keys: unknown[]): this {
    return this.next(withOrdering(keys, sort));
  }

  limit(count: number): this {
    checked(count, "count", "The argument of limit");
    return this.step((input) => limit(input, count));
  }

  offset(count: number): this {
    checked(count, "count", "The argument of offset");
    return this.step((input) => limit(input, Number.POSITIVE_INFINITY, count));
  }

  sample(fraction: number, options?: SeedOptions): this {
    const [until, seed] = [checkedFraction(fraction, "sample"), seedOf(options, "sample")];
    return this.step((input) => sample(input, 0, until, seed));
  }

  sampleBy(column: string, fractions: unknown, options?: SeedOptions): this {
    const [entries, seed] = [fractionsOf(fractions), seedOf(options, "sampleBy")];
    return this.step((input) => sampleBy(input, column, entries, seed));
  }

  randomSplit(weights: readonly number[], options?: SeedOptions): this[] {
    const seed = seedOf(options, "randomSplit");
    // A row's draw depends on its position, which only stored rows are sure to keep from one action to the next.
    const stored = this.cache();
    return rangesOf(weights).map(([from, until]) => stored.step((input) => sample(input, from, until, seed)));
  }

  repartition(...args: unknown[]): this {
    const partitions = typeof args[0] === "number" ? args[0] : undefined;
    const names = checked(
      args.slice(partitions === undefined ? 0 : 1) as string[],
      "names",
      "The columns of repartition",
    );
    const valid =
      partitions === undefined
        ? names.length > 0
        : Number.isInteger(partitions) && partitions >= 1 && partitions <= MAX_INT;
    if (!valid)
      throw invalidArgument("The first argument of repartition", "a column, or a whole number from 1", args[0]);
    return this.step((input) => repartition(input, partitions, names));
  }

  cache(): this {
    const token = {};
    return this.step((input) => ({ kind: "cache", ...over(input), token }));
  }

  union(other: unknown, options?: { allowMissingColumns?: boolean }): this {
    const { allowMissingColumns } = checkedOptions(options, { allowMissingColumns: "boolean" }, "union");
    return this.combine(other, "union", (left, right) => union(left, right, allowMissingColumns));
  }
  intersect(other: unknown): this {
    return this.compare(other, "intersect");
  }
  intersectAll(other: unknown): this {
    return this.compare(other, "intersectAll");
  }
  except(other: unknown): this {
    return this.compare(other, "except");
  }
  exceptAll(other: unknown): this {
    return this.compare(other, "exceptAll");
  }
  join(other: unknown, on: unknown, how?: JoinType, options?: JoinOptions): this {
    return this.combine(other, "join", joining(on, how, options));
  }
  crossJoin(other: unknown): this {
    return this.combine(other, "crossJoin", (left, right) => join(left, right, { kind: "using", names: [] }, "cross"));
  }

  groupBy(...keys: string[]): Groups {
    return new Groups(keys, (change) => this.next(change));
  }
  agg(aggregates: unknown): unknown {
    return this.groupBy().agg(aggregates);
  }
  describe(): this {
    return this.step(describe);
  }

  private combine(other: unknown, step: string, build: (left: Plan, right: Plan) => Plan): this {
    return this.next((draft) => combined(draft, other, step, build));
  }
  private compare(other: unknown, step: SetStep): this {
    return this.combine(other, step, (left, right) => setOperation(left, right, step));
  }
}
