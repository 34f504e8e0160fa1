import { createRequire } from "node:module";
import type * as FastCheck from "fast-check";
import type { Schema } from "../../types/index.js";
import { RowcastError } from "../errors/error.js";
import { type DataType, structType } from "../schema/data-type.js";
import { formatDecimal } from "../schema/decimal.js";
import { fieldsOf } from "../schema/declare.js";
import { keyer } from "../schema/key.js";
import { daysToDate, MILLIS_PER_DAY } from "../schema/time.js";

/** Years 1 to 9999, which every engine and file format holds. */
const DAYS = { min: -719_162, max: 2_932_896 };
const MAX_LENGTH = 5;

/**
 * A fast-check arbitrary of rows that fit a schema. It covers each type's whole range, with nulls where they are allowed,
 * NaN, the infinities, -0 and text outside ASCII. Dates and timestamps lie in the years 1 to 9999.
 *
 * @example
 * const Order = schema({ id: t.string, qty: t.int });
 * await fc.assert(
 *   fc.asyncProperty(fc.array(arbitraryRow(Order)), async (rows) => {
 *     return (await Dataset.from(rows, Order).replicate(2).count()) === 2 * rows.length;
 *   }),
 * );
 */
export function arbitraryRow<Row>(schema: Schema<Row>): FastCheck.Arbitrary<Row> {
  return arbitraryValue(fastCheck(), structType(fieldsOf(schema))) as FastCheck.Arbitrary<Row>;
}

/** Loaded on first use, so that the rest of this entry point works without it. */
function fastCheck(): typeof FastCheck {
  try {
    return createRequire(import.meta.url)("fast-check");
  } catch (cause) {
    const message = "arbitraryRow needs a package that is not installed. Run: npm install --save-dev fast-check";
    throw new RowcastError("MISSING_DEPENDENCY", message, { cause });
  }
}

function arbitraryValue(fc: typeof FastCheck, type: DataType): FastCheck.Arbitrary<unknown> {
  const present = arbitraryPresent(fc, type);
  return type.nullable ? fc.option(present) : present;
}

function arbitraryPresent(fc: typeof FastCheck, type: DataType): FastCheck.Arbitrary<unknown> {
  switch (type.kind) {
    case "string":
      return type.values ? fc.constantFrom(...type.values) : fc.oneof(fc.string(), fc.string({ unit: "binary" }));
    case "boolean":
      return fc.boolean();
    case "binary":
      return fc.uint8Array();
    case "int":
      return fc.integer();
    case "long":
      return fc.maxSafeInteger();
    case "bigint":
      return fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n });
    case "double":
    case "number":
      return fc.double();
    case "decimal": {
      const max = 10n ** BigInt(type.precision) - 1n;
      return fc.bigInt({ min: -max, max }).map((unscaled) => formatDecimal(unscaled, type.scale));
    }
    case "date":
      return fc.integer(DAYS).map(daysToDate);
    case "timestamp": {
      const [min, max] = [new Date(DAYS.min * MILLIS_PER_DAY), new Date((DAYS.max + 1) * MILLIS_PER_DAY - 1)];
      return fc.date({ min, max, noInvalidDate: true });
    }
    case "array":
      return fc.array(arbitraryValue(fc, type.element), { maxLength: MAX_LENGTH });
    case "map": {
      const keyOf = keyer(type.key);
      const entry = fc.tuple(arbitraryValue(fc, type.key), arbitraryValue(fc, type.value));
      return fc
        .uniqueArray(entry, { maxLength: MAX_LENGTH, selector: ([key]) => keyOf(key), comparator: "SameValueZero" })
        .map((entries) => new Map(entries));
    }
    case "struct":
      return fc
        .tuple(...type.fields.map((field) => arbitraryValue(fc, field.type)))
        .map((values) => Object.fromEntries(type.fields.map(({ name }, i) => [name, values[i]])));
    case "null":
    case "opaque":
      return fc.constant(null);
  }
}
