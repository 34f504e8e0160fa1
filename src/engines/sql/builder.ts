import type { DataType, Field } from "../../schema/data-type.js";
import type { Dialect } from "./dialect.js";
import { groupKey } from "./keys.js";
import { type Context, Layer } from "./layer.js";
import {
  AS_THEY_FLOW,
  ASCENDING,
  type Direction,
  named,
  type Ordering,
  orderBy,
  type Relation,
  sqlOf,
} from "./relation.js";
import { Renderer } from "./render.js";

/** A relation as a statement of its own, which `Builder.source` can read back. */
export interface Snapshot {
  /** A SELECT of `width` fields and then the order keys, as columns named f0, f1, ... */
  readonly sql: string;
  readonly width: number;
  readonly order: Ordering<Direction>;
}

/** Builds the relations of one action. */
export class Builder implements Context {
  readonly renderer: Renderer;
  private names = 0;

  constructor(readonly dialect: Dialect) {
    this.renderer = new Renderer(dialect);
  }

  fresh(): string {
    return `c${this.names++}`;
  }

  /** Reads a SELECT whose columns are `width` fields and then the keys of `order`. Their names do not matter. */
  source(sql: string, width: number, order: Ordering<Direction> = AS_THEY_FLOW, alias = "t"): Relation {
    const values = Array.from({ length: width }, () => named(this.fresh()));
    const keys = order.keys.map((key) => ({ ...key, name: this.fresh() }));
    const names = [...values.map((value) => value.sql), ...keys.map((key) => key.name)];
    const from = `(${sql}) AS ${alias}${names.length > 0 ? `(${names.join(", ")})` : ""}`;
    return { from, values, order: { ...order, keys }, selects: 1 };
  }

  /** The rows with their order keys, in the order in which they flow. */
  snapshot(relation: Relation): Snapshot {
    const columns = [...sqlOf(relation), ...relation.order.keys.map((key) => key.name)];
    const items = columns.map((sql, i) => `${sql} AS f${i}`).join(", ");
    const sql = `SELECT ${items || "TRUE AS f0"} FROM ${relation.from}`;
    return { sql, width: relation.values.length, order: relation.order };
  }

  /**
   * The statement that gives the rows in order. `item` makes each entry of its SELECT list from a field's SQL. A
   * relation without fields gives one dummy column.
   */
  finish(relation: Relation, item: (sql: string, position: number) => string, { ordered = true } = {}): string {
    const sorts = ordered && this.needsSort(relation);
    // The names that `item` gives could hide the keys from an ORDER BY of the same SELECT.
    const { from, values } = sorts && this.dialect.keepsOrder ? this.sorted(relation) : this.plain(relation);
    const items = values.map((value, i) => item(value.sql, i)).join(", ") || "TRUE AS f0";
    const keys = sorts && !this.dialect.keepsOrder ? relation.order.keys : [];
    return `SELECT ${items} FROM ${from}${orderBy(keys.map((key) => ({ ...key, name: `t.${key.name}` })))}`;
  }

  groupKey(name: string, type: DataType): string {
    return groupKey(name, type, this.dialect, this.renderer.sql);
  }

  layer(input: Relation, fields?: readonly Field[]): Layer {
    return new Layer(this, input, fields);
  }

  /** The same rows, with every value a bare name. */
  plain(relation: Relation): Relation {
    return relation.values.every((value) => value.depth === 0) ? relation : this.layer(relation).build();
  }

  /** The same rows, flowing in their order as far as `tail`, such as a LIMIT. Every value is a bare name. */
  sorted(relation: Relation, tail = ""): Relation {
    const sorts = this.needsSort(relation);
    if (!sorts && tail === "") return this.plain(relation);
    const result = this.layer(relation).build((sorts ? orderBy(relation.order.keys) : "") + tail);
    return { ...result, order: { ...relation.order, sorted: true } };
  }

  /**
   * The same rows, with keys that hold their order through a step that shuffles them. Every value is a bare name.
   * Rows that have no order get no keys.
   */
  keyed(relation: Relation): Relation {
    const { keys, unique, sorted } = relation.order;
    if (unique || (keys.length === 0 && !this.dialect.keepsOrder)) return this.plain(relation);
    const layer = this.layer(relation);
    const id = { ...ASCENDING, name: layer.add(this.dialect.rowId) };
    const flowing = sorted && this.dialect.keepsOrder;
    return { ...layer.build(), order: { keys: flowing ? [id] : [...keys, id], unique: true, sorted } };
  }

  private needsSort({ order }: Relation): boolean {
    return order.keys.length > 0 && !(order.sorted && this.dialect.keepsOrder);
  }
}

/** The relation after a step that may have changed the order in which its rows flow. */
export function shuffled(relation: Relation): Relation {
  return { ...relation, order: { ...relation.order, sorted: false } };
}

/** Keeps the rows for which a predicate over the columns holds. The relation must come straight from a layer. */
export function where(relation: Relation, predicate: string): Relation {
  return { ...relation, from: `${relation.from} WHERE ${predicate}` };
}
