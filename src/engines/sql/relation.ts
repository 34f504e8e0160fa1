/** A field of a relation, as SQL over the columns of its `from`. */
export interface Value {
  readonly sql: string;
  /** How deep the expression nests. It is 0 for a bare name. */
  readonly depth: number;
  /** Evaluating it can raise an error. */
  readonly fallible: boolean;
}

export interface Direction {
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** A column that orders the rows. It is carried along whether or not a field still shows it. */
export interface OrderKey extends Direction {
  readonly name: string;
}

/** How the rows of a relation are ordered. A sort only adds keys: rows are really sorted where a step needs them so. */
export interface Ordering<Key = OrderKey> {
  readonly keys: readonly Key[];
  /** No two rows tie on the keys. */
  readonly unique: boolean;
  /** The rows already flow in their order, whatever the keys say. It counts only where the dialect `keepsOrder`. */
  readonly sorted: boolean;
}

/** The SQL of a plan node. Its columns have generated names, so users' names never meet the engine's. */
export interface Relation {
  /** What follows FROM, perhaps with a WHERE. */
  readonly from: string;
  /** One for each field of the node. */
  readonly values: readonly Value[];
  readonly order: Ordering;
  /** How many SELECTs `from` holds. */
  readonly selects: number;
  /** `from` only reads stored rows, so a filter that the engine pushes into it skips no check. */
  readonly stored?: boolean | undefined;
}

export const ASCENDING: Direction = { descending: false, nullsFirst: true };
/** Rows in whatever order they flow. */
export const AS_THEY_FLOW: Ordering<never> = { keys: [], unique: false, sorted: true };

export function named(name: string): Value {
  return { sql: name, depth: 0, fallible: false };
}

export function sqlOf({ values }: Relation): string[] {
  return values.map((value) => value.sql);
}

export function reversed(key: OrderKey): OrderKey {
  return { name: key.name, descending: !key.descending, nullsFirst: !key.nullsFirst };
}

/** The keys without those that cannot break a tie, since they repeat an earlier key. */
export function withoutRepeats(keys: readonly OrderKey[]): OrderKey[] {
  return keys.filter((key, i) => keys.findIndex(({ name }) => name === key.name) === i);
}

/** A clause with a space before it, or nothing if there are no items. */
export function clause(keyword: string, items: readonly string[]): string {
  return items.length === 0 ? "" : ` ${keyword} ${items.join(", ")}`;
}

export function orderBy(keys: readonly OrderKey[], keyword = "ORDER BY"): string {
  return clause(
    keyword,
    keys.map((key) => `${key.name} ${key.descending ? "DESC" : "ASC"} NULLS ${key.nullsFirst ? "FIRST" : "LAST"}`),
  );
}

export function over(partitionBy: readonly string[], keys: readonly OrderKey[], frame = ""): string {
  return `OVER (${`${clause("PARTITION BY", [...new Set(partitionBy)])}${orderBy(keys)} ${frame}`.trim()})`;
}

/** Numbers each partition's rows from 1. Spark wants an ORDER BY even where any order will do. */
export function rowNumber(partitionBy: readonly string[], keys: readonly OrderKey[]): string {
  return `row_number() ${over(partitionBy, keys, keys.length === 0 ? "ORDER BY 0 + 0" : "")}`;
}
