import { describeValue } from "../errors/describe.js";
import { RowcastError } from "../errors/error.js";
import { type DataType, type Field, type Layout, MAX_INT, type Row, typeName } from "./data-type.js";
import { exactDecimal } from "./decimal.js";
import { getField, isBytes, isDate, isMap, isPlainObject, isRecord, setField } from "./fields.js";
import { dateToDays, daysToDate } from "./time.js";

/** How rows from JavaScript are checked as they enter a plan. */
export interface Intake {
  /** `Dataset.from` or the name of the step, for messages. */
  readonly origin: string;
  /**
   * A declared layout drops extra fields and refuses a null where none is declared.
   * An inferred one admits null anywhere, and no extra field.
   */
  readonly declared: boolean;
  /** Called for each row that had to be copied. */
  readonly onCopy?: ((copy: unknown, row: unknown) => void) | undefined;
}

/** A value that does not fit. It is returned, not thrown, and gathers its path on the way up. */
class Misfit {
  path = "";
  constructor(
    readonly value: unknown,
    readonly type: DataType | undefined,
  ) {}

  at(step: string): this {
    this.path = step + this.path;
    return this;
  }
}

/** Returns the value itself if it is held exactly as the type says, a normalised copy if it is not, or a Misfit. */
type Check = (value: unknown) => unknown;
interface Mode {
  readonly declared: boolean;
  /** Whether a null is a misfit where the type is not nullable. */
  readonly strictNulls: boolean;
}

/**
 * Checks one row, and gives it in exactly the layout: the same object where it already is, else a copy in which
 * `undefined` and absent keys are null. `index` counts from 0. An engine may skip the call for a row that it knows to be exact.
 */
export function admitter(
  layout: Layout,
  { origin, declared, onCopy }: Intake,
): (row: unknown, index: number) => unknown {
  const check = rowCheck(layout, { declared, strictNulls: declared });
  return (row, index) => {
    const result = check(row);
    if (result instanceof Misfit) throw misfitError(result, `row ${index + 1} of ${origin}`, declared);
    if (result !== row) onCopy?.(result, row);
    return result;
  };
}

/** Checks a value that a user wrote in an expression. */
export function admitValue(value: unknown, type: DataType, place: string): unknown {
  const result = valueCheck(type, { declared: true, strictNulls: true })(value);
  if (result instanceof Misfit) throw misfitError(result, place, true);
  return result;
}

/** Whether an inferred type holds the value as it is spelled, nulls aside. */
export function fitter(type: DataType): (value: unknown) => boolean {
  const check = valueCheck(type, { declared: false, strictNulls: false });
  return (value) => !(check(value) instanceof Misfit);
}

function rowCheck({ fields, scalar }: Layout, mode: Mode): Check {
  if (!scalar) return recordCheck(fields, mode, isRecord);
  const check = valueCheck(fields[0].type, mode);
  return (row) => {
    const result = check(row);
    return result instanceof Misfit ? result.at(".value") : result;
  };
}

function valueCheck(type: DataType, mode: Mode): Check {
  const check = presentCheck(type, mode);
  const nullFits = type.nullable || !mode.strictNulls;
  return (value) => {
    if (value === null || value === undefined) return nullFits ? null : new Misfit(null, type);
    return check(value) ?? new Misfit(value, type);
  };
}

/** Like a Check, but for a value that is present; it returns `undefined` if the value as a whole does not fit. */
function presentCheck(type: DataType, mode: Mode): Check {
  // Only a declared type may normalise a value.
  const normalized = (value: unknown, result: unknown): unknown =>
    mode.declared || Object.is(value, result) ? result : undefined;
  const only =
    (test: (value: never) => boolean): Check =>
    (value) =>
      test(value as never) ? value : undefined;
  switch (type.kind) {
    case "string":
      if (type.decimal && !mode.declared) return presentCheck(type.decimal, mode);
      return only((value: unknown) => typeof value === "string" && (type.values?.includes(value) ?? true));
    case "boolean":
      return only((value: unknown) => typeof value === "boolean");
    case "double":
    case "number":
      return only((value: unknown) => typeof value === "number");
    case "int":
      return (value) =>
        Number.isInteger(value) && (value as number) >= -MAX_INT - 1 && (value as number) <= MAX_INT
          ? normalized(value, (value as number) + 0)
          : undefined;
    case "long":
      // Adding 0 turns -0, which no integer type has, into 0.
      return (value) => (Number.isSafeInteger(value) ? normalized(value, (value as number) + 0) : undefined);
    case "bigint":
      return only((value: unknown) => typeof value === "bigint" && BigInt.asIntN(64, value) === value);
    case "binary":
      return only(isBytes);
    case "timestamp":
      return (value) => {
        if (!isDate(value) || Number.isNaN(value.getTime())) return undefined;
        return value instanceof Date ? value : new Date((value as Date).getTime());
      };
    case "decimal":
      return (value) => (typeof value === "string" ? normalized(value, exactDecimal(value, type)) : undefined);
    case "date":
      return (value) => {
        const days = typeof value === "string" ? dateToDays(value) : Number.NaN;
        if (Number.isNaN(days)) return undefined;
        return /^\d{4}-\d\d-\d\d$/.test(value as string) ? value : normalized(value, daysToDate(days));
      };
    case "array":
      return arrayCheck(valueCheck(type.element, mode));
    case "map":
      return mapCheck(
        valueCheck({ ...type.key, nullable: false }, { ...mode, strictNulls: true }),
        valueCheck(type.value, mode),
        mode.declared && type.key.kind === "string",
      );
    case "struct": {
      const admits = mode.declared ? isRecord : isPlainObject;
      const check = recordCheck(type.fields, mode, admits);
      return (value) => (admits(value) ? check(value) : undefined);
    }
    case "null":
      return () => undefined;
    case "opaque":
      return (value) => value;
  }
}

function arrayCheck(check: Check): Check {
  return (items) => {
    if (!Array.isArray(items)) return undefined;
    let result: unknown[] = items;
    for (let i = 0; i < items.length; i++) {
      const item = check(items[i]);
      if (item instanceof Misfit) return item.at(`[${i}]`);
      if (Object.is(item, items[i])) continue;
      if (result === items) result = items.slice();
      result[i] = item;
    }
    return result;
  };
}

function mapCheck(checkKey: Check, checkValue: Check, takesObjects: boolean): Check {
  return (given) => {
    const map = isMap(given) ? given : takesObjects && isPlainObject(given) && Object.entries(given);
    if (!map) return undefined;
    const entries: [unknown, unknown][] = [];
    let changed = !(map instanceof Map);
    for (const [key, value] of map) {
      const entry: [unknown, unknown] = [checkKey(key), checkValue(value)];
      for (const part of entry) if (part instanceof Misfit) return part.at(`[${describeValue(key)}]`);
      changed ||= !Object.is(entry[0], key) || !Object.is(entry[1], value);
      entries.push(entry);
    }
    return changed ? new Map(entries) : map;
  };
}

function recordCheck(fields: readonly Field[], mode: Mode, admits: (value: unknown) => value is Row): Check {
  const names = fields.map((field) => field.name);
  const checks = fields.map((field) => valueCheck(field.type, mode));
  return (row) => {
    if (!admits(row)) return new Misfit(row, { kind: "struct", fields, nullable: false });
    const keys = Object.keys(row);
    let exact = keys.length === names.length && (!mode.declared || isPlainObject(row));
    const values: unknown[] = [];
    for (let i = 0; i < names.length; i++) {
      const value = checks[i](getField(row, names[i]));
      if (value instanceof Misfit) return value.at(`.${names[i]}`);
      exact &&= keys[i] === names[i] && Object.is(value, row[names[i]]);
      values.push(value);
    }
    if (exact) return row;
    const extra = mode.declared ? undefined : keys.find((key) => !names.includes(key));
    if (extra !== undefined) return new Misfit(row[extra], undefined).at(`.${extra}`);
    const copy: Row = {};
    for (let i = 0; i < names.length; i++) setField(copy, names[i], values[i]);
    return mode.declared || isPlainObject(row) ? copy : Object.setPrototypeOf(copy, Object.getPrototypeOf(row));
  };
}

function misfitError({ path, value, type }: Misfit, place: string, declared: boolean): RowcastError {
  const column = path.slice(1) || undefined;
  const subject = column === undefined ? `The value in ${place}` : `Column "${column}" in ${place}`;
  if (value === null && declared && type) {
    const message = `${subject} is null or missing, but is declared as non-null ${typeName(type)}. Declare it .nullable(), or give it a value.`;
    return new RowcastError("NULL_VALUE", message, { column, value });
  }
  const wanted =
    type?.kind === "string" && type.values ? `one of ${type.values.join(", ")}` : type && `a valid ${typeName(type)}`;
  const fix = declared
    ? "Correct the value or the schema."
    : "The types were inferred from the first rows: pass the schema argument to declare them.";
  const fault = wanted ? `is ${describeValue(value)}, which is not ${wanted}` : "is not in the earlier rows";
  return new RowcastError("INVALID_VALUE", `${subject} ${fault}. ${fix}`, { column, value });
}
