import { describeValue } from "../errors/describe.js";
import { RowcastError } from "../errors/error.js";
import { admitValue } from "../schema/check.js";
import { containsKind, type DataType, DOUBLE, INT, LONG, MAX_INT, withNullable } from "../schema/data-type.js";
import { isPlainObject } from "../schema/fields.js";
import { NOTHING, widen } from "../schema/infer.js";
import { type Literal, literal } from "./expression.js";

/** A JavaScript value as a constant. A whole number is an int, or a long if it must be; any other is a double. */
export function literalOf(value: unknown, declared?: DataType): Literal {
  const type = declared
    ? withNullable(declared, declared.nullable || value === null)
    : sized(widen(NOTHING, value), [value]);
  if (containsKind(type, "opaque")) {
    throw new RowcastError(
      "INVALID_ARGUMENT",
      `An expression cannot hold ${describeValue(value)}: no column type describes it.`,
      { value },
    );
  }
  return literal(snapshot(admitValue(value, type, "a literal")), type);
}

/** A copy, since the caller may change a `Date` or an array before the step runs. */
function snapshot(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof Date) return new Date(value.getTime());
  if (value instanceof Uint8Array) return new Uint8Array(value);
  if (Array.isArray(value)) return value.map(snapshot);
  if (value instanceof Map) return new Map(Array.from(value, ([key, item]) => [snapshot(key), snapshot(item)]));
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, snapshot(item)]));
}

/** Replaces each inferred `number` in the type with the int, long or double that these values need. */
function sized(type: DataType, values: readonly unknown[]): DataType {
  const present = values.filter((value) => value !== null && value !== undefined);
  const inner = (child: DataType, parts: (value: never) => Iterable<unknown>): DataType =>
    sized(
      child,
      present.flatMap((value) => [...parts(value as never)]),
    );
  switch (type.kind) {
    case "number":
      return withNullable(numberType(present as number[]), type.nullable);
    case "array":
      return { ...type, element: inner(type.element, (items: unknown[]) => items) };
    case "map":
      return {
        ...type,
        key: inner(type.key, (map: Map<unknown, unknown>) => map.keys()),
        value: inner(type.value, (map: Map<unknown, unknown>) => map.values()),
      };
    case "struct":
      return {
        ...type,
        fields: type.fields.map(({ name, type }) => ({
          name,
          type: inner(type, (row: Record<string, unknown>) => [row[name]]),
        })),
      };
    default:
      return type;
  }
}

function numberType(values: readonly number[]): DataType {
  if (values.some((value) => !Number.isSafeInteger(value) || Object.is(value, -0))) return DOUBLE;
  return values.every((value) => value >= -MAX_INT - 1 && value <= MAX_INT) ? INT : LONG;
}
