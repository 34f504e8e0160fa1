import type { Expression, SortKey } from "../../expression/expression.js";
import type { DataType, Field } from "../../schema/data-type.js";
import type { Dialect } from "./dialect.js";
import { named, type OrderKey, type Relation } from "./relation.js";
import type { Renderer, Scope } from "./render.js";

/** What the SELECTs of one statement share. */
export interface Context {
  readonly dialect: Dialect;
  readonly renderer: Renderer;
  /** A column name that nothing else has. */
  fresh(): string;
  /** A canonical value, equal for all the values of a column that group together. */
  groupKey(name: string, type: DataType): string;
}

export function scopeOf(relation: Relation, fields: readonly Field[]): Scope {
  const values = new Map(fields.map(({ name }, i) => [name, relation.values[i]]));
  return (name) => values.get(name)?.sql as string;
}

/**
 * One SELECT under construction. It passes through the fields and order keys of its input, and whatever is added to it.
 */
export class Layer {
  private readonly names = new Map<string, string>();
  private readonly items: string[] = [];
  private readonly scope: Scope;

  /** With `fields`, which name the input's values, the layer can evaluate expressions. The values must then be names. */
  constructor(
    private readonly context: Context,
    private readonly input: Relation,
    fields: readonly Field[] = [],
  ) {
    this.scope = scopeOf(input, fields);
  }

  /** Adds a column, and gives its name. An input column keeps its name. */
  add(sql: string): string {
    let name = this.names.get(sql);
    if (name === undefined) {
      name = /^c\d+$/.test(sql) ? sql : this.context.fresh();
      this.names.set(sql, name);
      this.items.push(name === sql ? sql : `${sql} AS ${name}`);
    }
    return name;
  }

  /** Adds items that carry their own aliases. */
  addItems(items: string): void {
    this.items.push(items);
  }

  render(expression: Expression): string {
    return this.context.renderer.render(expression, this.scope);
  }

  /** A column that is equal for the values that group together. */
  groupKey(value: string, type: DataType): string {
    return this.add(this.derived(value, (name) => this.context.groupKey(name, type)));
  }

  /** The `groupKey` of each of these expressions. */
  groupKeys(keys: readonly Expression[]): string[] {
    return keys.map((key) => this.groupKey(this.render(key), key.type));
  }

  sortKey({ by, descending, nullsFirst }: SortKey): OrderKey {
    const { dialect, renderer } = this.context;
    const key = this.derived(this.render(by), (name) => dialect.sortKey(name, by.type, renderer.sql));
    return { name: this.add(key), descending, nullsFirst };
  }

  /** `tail` follows the FROM. */
  build(tail = ""): Relation {
    const { input } = this;
    const values = input.values.map((value) => named(this.add(value.sql)));
    for (const key of input.order.keys) this.add(key.name);
    return { ...this.buildAlone(tail), values };
  }

  /** Builds a SELECT of only what was added. */
  buildAlone(tail = ""): Relation {
    const { input } = this;
    if (this.items.length === 0) this.add("TRUE");
    const from = `(SELECT ${this.items.join(", ")} FROM ${input.from}${tail}) AS t`;
    return { from, values: [], order: input.order, selects: input.selects + 1 };
  }

  private derived(value: string, derive: (name: string) => string): string {
    if (/^\w+$/.test(value)) return derive(value);
    return derive("v") === "v" ? value : this.context.renderer.sql.once(value, derive);
  }
}
