import { RowcastError } from "../../errors/error.js";
import { nestedSortKey } from "../../functions/operators/order.js";
import {
  type DataType,
  type FloatingKind,
  isFloating,
  isIntegral,
  type Row,
  type SimpleKind,
  type StructType,
} from "../../schema/data-type.js";
import { dateToDays, toMicros } from "../../schema/time.js";
import type { Dialect } from "../sql/dialect.js";
import { quoteName, quoteText } from "./quote.js";

const TYPES: Record<Exclude<SimpleKind, "opaque"> | "string", string> = {
  string: "VARCHAR",
  boolean: "BOOLEAN",
  binary: "BLOB",
  int: "INTEGER",
  long: "BIGINT",
  bigint: "BIGINT",
  double: "DOUBLE",
  number: "DOUBLE",
  date: "DATE",
  timestamp: "TIMESTAMP",
  null: "INTEGER",
};

/** DuckDB has no struct without fields, so such a struct holds this one, always null. */
export const FILLER = "_";

function typeSql(type: DataType): string {
  switch (type.kind) {
    case "decimal":
      return `DECIMAL(${type.precision},${type.scale})`;
    case "array":
      return `${typeSql(type.element)}[]`;
    case "map":
      return `MAP(${typeSql(type.key)}, ${typeSql(type.value)})`;
    case "struct":
      return `STRUCT(${type.fields.map((f) => `${quoteName(f.name)} ${typeSql(f.type)}`).join(", ") || `${FILLER} INTEGER`})`;
    case "opaque":
      throw new RowcastError(
        "OPAQUE_VALUE",
        "DuckDB cannot hold values that no column type describes. Drop the column, or map it to plain data.",
      );
    default:
      return TYPES[type.kind];
  }
}

function struct(type: DataType, values: readonly string[]): string {
  const members = (type as StructType).fields.map(({ name }, i) => `${quoteName(name)} := ${values[i]}`);
  return `struct_pack(${members.join(", ") || `${FILLER} := CAST(NULL AS INTEGER)`})`;
}

function literal(value: unknown, type: DataType): string {
  if (type.kind === "null") return "NULL";
  const cast = (sql: string): string => `CAST(${sql} AS ${typeSql(type)})`;
  const list = (items: Iterable<unknown>, element: DataType): string =>
    `[${Array.from(items, (item) => literal(item, element)).join(", ")}]`;
  if (value === null) return cast("NULL");
  switch (type.kind) {
    case "string":
      // A bare string constant has no type of its own, and would take that of its neighbour.
      return `${quoteText(value as string)}::VARCHAR`;
    case "boolean":
      return value ? "TRUE" : "FALSE";
    case "int":
      return (value as number) >= 0 ? String(value) : cast(String(value));
    case "long":
    case "bigint":
      return cast(String(value));
    case "binary":
      return `from_hex('${Buffer.from(value as Uint8Array).toString("hex")}')`;
    case "date":
      return `(DATE '1970-01-01' + ${dateToDays(value as string)})`;
    case "timestamp":
      return `make_timestamp(CAST(${toMicros(value as Date)} AS BIGINT))`;
    case "array":
      return cast(list(value as unknown[], type.element));
    case "map": {
      const map = value as Map<unknown, unknown>;
      return cast(`map(${list(map.keys(), type.key)}, ${list(map.values(), type.value)})`);
    }
    case "struct":
      return cast(
        struct(
          type,
          type.fields.map(({ name, type }) => literal((value as Row)[name], type)),
        ),
      );
    default:
      type.kind satisfies FloatingKind | "decimal" | "opaque";
      return cast(quoteText(Object.is(value, -0) ? "-0.0" : String(value)));
  }
}

function field(value: string, type: DataType, name: string): string {
  return `struct_extract_at(${value}, ${(type as StructType).fields.findIndex((known) => known.name === name) + 1})`;
}

export const duckdb: Dialect = {
  name: "duckdb",
  keepsOrder: true,
  hashesEveryJoin: false,
  distinctWindows: true,
  limits: { depth: 8, selects: 120 },
  literal,
  type: typeSql,
  field,
  struct,
  lambda: (parameters, body) => `lambda ${parameters.join(", ")}: ${body}`,
  transform: (array, lambda) => `list_transform(${array}, ${lambda})`,
  bind: (name, value, body) => `list_extract(list_transform(list_value(${value}), lambda ${name}: ${body}), 1)`,
  raise: (message) => `error(${message})`,
  // No filter is pushed through a projection that calls a volatile function.
  noPushdown: (predicate) => `(CASE WHEN ${predicate} THEN TRUE ELSE random() < 0 END)`,
  sortArray: (array) => `list_sort(${array})`,
  // DuckDB rebuilds a sorted column from its key, which turns -0 into 0. So the key must be another column.
  sortKey: (value, type, sql) => (isFloating(type) ? `(${value} + 0)` : nestedSortKey(value, type, sql)),
  rangeKey(value, type) {
    if (type.kind === "date") return `(${value} - DATE '1970-01-01')`;
    if (type.kind === "decimal") return `CAST(${value} AS DECIMAL(38,${type.scale}))`;
    // Wide enough that adding an offset cannot overflow.
    return isIntegral(type) ? `CAST(${value} AS HUGEINT)` : `(${value} + 0)`;
  },
  rowId: "row_number() OVER ()",
  random: (seed, rowId) => `((hash(xor(hash(${rowId}), hash(${seed}))) >> 11) / ${2 ** 53})`,
  unnest(array, { element, position, outer }) {
    // Several unnests in one SELECT are zipped, and the shorter ones padded with nulls.
    const items = [`unnest(${array}) AS ${element}`];
    if (position) items.push(`CAST(unnest(range(len(${array}))) AS INTEGER) AS ${position}`);
    if (outer) items[0] = `unnest(CASE WHEN len(${array}) > 0 THEN ${array} ELSE [NULL] END) AS ${element}`;
    return items.join(", ");
  },
  steps(from, until, step) {
    const range = `range(${from}, ${until}, ${step})`;
    // range is slow, and most runs are one block long.
    return step === 1 ? range : `CASE WHEN ${until} - ${from} <= ${step} THEN [${from}] ELSE ${range} END`;
  },
  blanks: (length) => `list_resize(CAST([] AS BOOLEAN[]), ${length})`,
};
