import { literalOf } from "../../expression/literal.js";
import { parseExpression, parseSelectItem, type SelectItem } from "../../expression/sql/parser.js";
import { name, type Syntax } from "../../expression/syntax.js";
import { checked, checkedOptions, invalidArgument } from "../../plan/arguments.js";
import { bind } from "../../plan/bind/bind.js";
import type { Plan } from "../../plan/nodes.js";
import type { ExplodeOptions } from "../../plan/steps/generate.js";
import { expect } from "../../plan/steps/guard.js";
import { dropNulls, fillNulls } from "../../plan/steps/nulls.js";
import type { RangeOptions } from "../../plan/steps/range.js";
import { type ReplicateOptions, replicate } from "../../plan/steps/replicate.js";
import { unnest } from "../../plan/steps/reshape.js";
import { where } from "../../plan/steps/rows.js";
import { drop, rename, select, withColumns } from "../../plan/steps/select.js";
import { isPlainObject } from "../../schema/fields.js";
import { checking, explodingWith, filtering, mapping } from "../closures/steps.js";
import { type Draft, Drafted } from "../planning/draft.js";
import { stepKey } from "../planning/prepared.js";
import { derive } from "../planning/resolve.js";
import { withExpression, withExpressions } from "./callbacks.js";
import { generating, packing, REPLICATE_OPTIONS, ranging, unpivoting } from "./generators.js";

type Closure = (value: never) => unknown;

const items = (named: readonly (readonly [string, Syntax])[]): SelectItem[] =>
  named.map(([column, syntax]) => ({ syntax, names: [column] }));

/** The steps that look at one row at a time, which datasets and streams share. Their types and docs are in types/. */
export abstract class RowSteps extends Drafted {
  /** The dataset with one more step. `change` may be applied again, to another draft of the same layout. */
  protected abstract next(change: (draft: Draft) => Draft): this;

  /** `call` is the step's name and arguments, if they are plain data. Its plan can then be kept for the next call. */
  protected step(build: (input: Plan) => Plan, call?: readonly unknown[]): this {
    const key = call && stepKey(call);
    return this.next((draft) => derive([draft], build, false, key));
  }

  map(fn: Closure, schema?: unknown): this {
    return this.next(mapping("map", fn, schema));
  }
  flatMap(fn: Closure, schema?: unknown): this {
    return this.next(mapping("flatMap", fn, schema));
  }
  mapPartitions(fn: Closure, schema?: unknown): this {
    return this.next(mapping("mapPartitions", fn, schema));
  }
  filter(fn: Closure): this {
    return this.next(filtering(fn));
  }
  explodeWith(input: string, output: string, fn: Closure): this {
    return this.next(explodingWith(input, output, fn));
  }
  as(schema: unknown, options?: Parameters<typeof checking>[1]): this {
    return this.next(checking(schema, options));
  }
  transform(fn: (dataset: this) => unknown): unknown {
    return checked(fn, "function", "The argument of transform")(this);
  }

  explode(column: string | readonly string[], options?: ExplodeOptions): this {
    return this.step(generating("explode", column, options), ["explode", column, options]);
  }
  explodeOuter(column: string | readonly string[], options?: ExplodeOptions): this {
    return this.step(generating("explode_outer", column, options), ["explodeOuter", column, options]);
  }
  posexplode(column: string | readonly string[], options?: ExplodeOptions): this {
    return this.step(generating("posexplode", column, options), ["posexplode", column, options]);
  }
  posexplodeOuter(column: string | readonly string[], options?: ExplodeOptions): this {
    return this.step(generating("posexplode_outer", column, options), ["posexplodeOuter", column, options]);
  }
  inline(column: string): this {
    return this.step(generating("inline", column), ["inline", column]);
  }
  inlineOuter(column: string): this {
    return this.step(generating("inline_outer", column));
  }

  replicate(count: unknown, options?: ReplicateOptions): this {
    const given = checkedOptions(options, REPLICATE_OPTIONS, "replicate");
    const build = (input: Plan, times: Syntax): Plan =>
      replicate(input, bind(times, { step: "replicate", fields: input.fields }), given);
    if (typeof count === "function" || (typeof count === "object" && count !== null))
      return this.next(withExpression(count, "replicate", build));
    const times = typeof count === "string" ? name(count) : literalOf(count ?? null);
    return this.step((input) => build(input, times), ["replicate", typeof count, String(count), given]);
  }

  explodeQuantity(column: string, options?: ReplicateOptions): this {
    return this.step(packing(column, options), ["explodeQuantity", column, options]);
  }
  explodeRange(start: string, end: string, options: RangeOptions): this {
    return this.step(ranging(start, end, options));
  }
  unpivot(columns: readonly string[], options: { name: string; value: string }): this {
    return this.step(unpivoting(columns, options));
  }
  unnest(column: string): this {
    return this.step((input) => unnest(input, column));
  }

  select(...columns: unknown[]): this {
    if (columns.length === 1 && typeof columns[0] !== "string") {
      return this.next(withExpressions(columns[0], "select", (input, named) => select(input, items(named), "select")));
    }
    const named = items(
      checked(columns as string[], "names", "The arguments of select").map((column) => [column, name(column)]),
    );
    return this.step((input) => select(input, named, "select"), ["select", columns]);
  }

  selectExpr(...texts: string[]): this {
    const parsed = texts.map(parseSelectItem);
    return this.step((input) => select(input, parsed, "selectExpr"), ["selectExpr", texts]);
  }

  withColumn(column: string, expression: unknown): this {
    checked(column, "string", "The name of a column");
    return this.next(
      withExpression(expression, "withColumn", (input, syntax) =>
        withColumns(input, items([[column, syntax]]), "withColumn"),
      ),
    );
  }

  withColumns(expressions: unknown): this {
    return this.next(
      withExpressions(expressions, "withColumns", (input, named) => withColumns(input, items(named), "withColumns")),
    );
  }

  withColumnRenamed(from: string, to: string): this {
    return this.step((input) => rename(input, [[from, to]]));
  }
  withColumnsRenamed(names: unknown): this {
    if (!isPlainObject(names))
      throw invalidArgument("The argument of withColumnsRenamed", "an object of new names by column", names);
    const pairs = Object.entries(names) as [string, string][];
    return this.step((input) => rename(input, pairs));
  }
  drop(...columns: string[]): this {
    return this.step((input) => drop(input, columns), ["drop", columns]);
  }

  dropNulls(columns?: readonly string[]): this {
    const names = columns && [...checked(columns, "names", "The columns of dropNulls")];
    return this.step((input) => dropNulls(input, names));
  }

  fillNulls(values: unknown): this {
    if (!isPlainObject(values))
      throw invalidArgument("The argument of fillNulls", "an object of values by column", values);
    const entries = Object.entries(values);
    return this.step((input) => fillNulls(input, entries));
  }

  where(predicate: unknown): this {
    return this.test(predicate, "where", where);
  }
  expect(condition: unknown): this {
    return this.test(condition, "expect", expect);
  }

  private test(predicate: unknown, step: string, build: (input: Plan, predicate: Syntax) => Plan): this {
    if (typeof predicate !== "string") return this.next(withExpression(predicate, step, build));
    const syntax = parseExpression(predicate);
    return this.step((input) => build(input, syntax), [step, predicate]);
  }
}
